using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

public class BundleTests
{
    public static TheoryData<string> Problems => Known.Names;

    [Theory, MemberData(nameof(Problems))]
    public void It_reaches_the_optimum_and_stops_by_itself(string name)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var known = Known.Draw(name, seed);

            var best = known.Minimize(Options(20_000, seed));

            Assert.Equal(("bundle", StopReason.Converged), (best.Method, best.Stop));
            Assert.InRange(known.ErrorAt(best.X), -1e-12, 1e-7);
        }
    }

    [Theory, MemberData(nameof(Problems))]
    public void The_gap_is_never_below_the_true_one_at_any_iteration(string name)
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var known = Known.Draw(name, seed);
            var history = new History();

            var best = known.Minimize(Options(100 << seed, seed) with { Progress = history });

            Assert.All(history, step => Assert.True(!(step.Gap < step.Value - known.Optimum)));
            Assert.InRange(best.Gap!.Value, best.Value - known.Optimum, double.MaxValue);
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void The_gap_holds_on_every_set(string kind, bool isOpaque)
    {
        var specimen = new Specimen(kind, isOpaque, seed: 5);
        double[] direction = specimen.Direction(), across = specimen.Direction();
        var vertex = specimen.Set.Vertex(direction);

        // Both terms are least at the vertex, where they are 0.
        double Objective(double[] x) =>
            Vec.Dot(direction, x.Plus(-1, vertex)) + Math.Abs(Vec.Dot(across, x.Plus(-1, vertex)));

        foreach (var budget in new[] { 100, 1000 })
        {
            var best = new Guard(specimen.Known, Objective)
                .Minimize(new() { Budget = budget, Method = new Bundle() }, specimen.Set);

            Assert.True(best.Gap >= best.Value - 1e-14 * specimen.Domain.Diameter(), $"{best.Gap} for {best.Value}");
        }
    }

    [Theory, MemberData(nameof(Problems))]
    public void A_tolerance_stops_the_run_early_and_is_met(string name)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var known = Known.Draw(name, seed);
            var whole = known.Minimize(Options(20_000, seed));
            var tolerance = 0.01 * whole.Improvement!.Value;

            var best = known.Minimize(Options(20_000, seed) with { Tolerance = tolerance });

            Assert.Equal(StopReason.Converged, best.Stop);
            Assert.InRange(best.Gap!.Value, best.Value - known.Optimum, tolerance);
            Assert.InRange(best.Evaluations, 1, whole.Evaluations - 1);
        }
    }

    [Fact]
    public void On_Rosenbrocks_valley_it_finds_the_minimum_and_withdraws_the_gap() => Seeds.All(0, 1e-3, seed =>
    {
        var best = Optimizer.Minimize(
            x => 100 * Math.Pow(x[1] - x[0] * x[0], 2) + Math.Pow(1 - x[0], 2), new Box(2, -2, 2),
            Options(3000, seed) with { Start = [-1.2, 1], Tolerance = 1e-3 });

        Assert.True(best.Gap is null && best.Says("not convex"));
        return Numbers.Peak(best.X.Plus(-1, [1, 1]));
    });

    [Fact]
    public void It_follows_a_steep_penalty_along_a_curved_limit() => Seeds.All(0, 1e-4, seed =>
    {
        // On the unit ball, c·x is least at −c/‖c‖.
        var random = new Random(seed);
        var (cost, start) = (random.Vector(8, -1, 1), random.Vector(8, -0.3, 0.3));

        var best = Optimizer.Minimize(
            x => Vec.Dot(cost, x) + 1000 * Math.Max(Vec.Norm(x) - 1, 0), new Box(8, -2, 2),
                Options(600, seed) with { Start = start });

        return 1 + best.Value / Vec.Norm(cost);
    });

    [Fact]
    public void Rounding_that_a_later_factor_hides_is_seldom_taken_for_a_lack_of_convexity()
    {
        bool LosesItsGap(int seed)
        {
            var target = new Random(seed).Vector(2, 0, 1);
            return new Guard(new Box(2, 0, 1), x => Math.Round(Math.Pow(Vec.Distance(x, target), 2), 10) / 3)
                .Minimize(Options(300, seed)).Gap is null;
        }

        // A quarter of all lines rise in equal stairs.
        Assert.InRange(Enumerable.Range(0, 60).Count(LosesItsGap), 0, 3);
    }

    [Fact]
    public void A_concave_objective_ends_at_a_vertex_with_no_gap() => Seeds.All(-1, -1 + 1e-9, seed =>
    {
        var best = Optimizer.Minimize(
            x => -Vec.Dot(x, x), new Simplex(3), Options(500, seed) with { Start = [0.4, 0.3, 0.3] });

        Assert.Null(best.Gap);
        return best.Value;
    });

    [Fact]
    public void Under_noise_it_hands_over_and_says_so()
    {
        var best = Trial.Drive(new Search(new Box(4, 0, 1), Trial.Options("bundle", budget: 300)), Trial.Noisy);

        Assert.Equal(("adaptive", null), (best.Method, best.Gap));
        Assert.Contains(best.Notes, note => note.Contains("adaptive ran in its place", StringComparison.Ordinal));
    }

    private static OptimizerOptions Options(int budget, int seed) =>
        new() { Budget = budget, Seed = seed, Method = new Bundle() };
}
