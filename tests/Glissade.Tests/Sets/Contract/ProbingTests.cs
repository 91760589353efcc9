using Glissade.Numerics;

namespace Glissade.Tests.Sets;

/// <summary>Every set with every method.</summary>
public class ProbingTests
{
    private static readonly Method[] Methods =
        [new Auto(), new TrustRegion(), new Adaptive(), new Bundle(), new ZoScgs(), new Zscg()];

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void No_probe_leaves_the_set_even_from_a_vertex_or_under_noise(string kind, bool isOpaque)
    {
        foreach (var method in Methods)
        {
            foreach (var noise in new[] { 0, 0.01 })
            {
                var specimen = new Specimen(kind, isOpaque, seed: 1);
                double[] start = specimen.Set.Vertex(specimen.Direction()), target = specimen.Near(0.5);
                var guard = new Guard(specimen.Known, x =>
                    Loss(specimen, x, target) + noise * specimen.Random.NextDouble());

                var best = guard.Minimize(new() { Budget = 200, Method = method, Start = start }, specimen.Set);

                Assert.InRange(best.Evaluations, 1, 200);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void Every_method_nears_an_optimum_at_a_vertex(string kind, bool isOpaque)
    {
        foreach (var method in Methods)
        {
            var specimen = new Specimen(kind, isOpaque, seed: 2);
            var direction = specimen.Direction();
            double[] center = [.. specimen.Domain.Center], vertex = specimen.Vertex(direction);
            var error = Vec.Dot(direction, center.Plus(-1, vertex));
            double Share(ReadOnlySpan<double> x) => Vec.Dot(direction, InDomain(specimen, x).Plus(-1, vertex)) / error;

            // The paper's methods average noisy steps, so they come to a vertex only in the limit.
            var (budget, share) = method is ZoScgs or Zscg ? (20_000, 0.1) : (200 * center.Length, 1e-3);
            var best = Optimizer.Minimize(Share, specimen.Set, new() { Budget = budget, Method = method });

            Assert.InRange(best.Value, -1e-9, share);
            Assert.True(specimen.Known.Contains(best.X, 1e-12));
        }
    }

    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void A_constant_objective_gives_its_value_at_a_member(string kind)
    {
        foreach (var method in Methods)
        {
            var guard = new Guard(Gallery.Kinds[kind](new(3)), _ => 7);

            Assert.Equal(7, guard.Minimize(new() { Budget = 100, Method = method }).Value);
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void A_set_gives_the_same_run_every_time_and_on_any_thread(string kind, bool isOpaque)
    {
        var specimen = new Specimen(kind, isOpaque, seed: 4);
        var target = specimen.Near(0.5);
        var runs = new Solution[2];

        Parallel.For(0, runs.Length, i =>
            runs[i] = Optimizer.Minimize(x => Loss(specimen, x, target), specimen.Set, new() { Budget = 40 }));

        Assert.All(runs, run => Assert.Equal(runs[0].X, run.X));
        Assert.All(runs, run => Assert.Equal(runs[0].LinearMinimizations, run.LinearMinimizations));
    }

    private static double[] InDomain(Specimen specimen, ReadOnlySpan<double> x)
    {
        double[] point = [.. x];
        specimen.Domain.FromUser(point);
        return point;
    }

    private static double Loss(Specimen specimen, ReadOnlySpan<double> x, double[] target) =>
        Vec.Norm1(InDomain(specimen, x).Plus(-1, target)) / specimen.Domain.Diameter();
}
