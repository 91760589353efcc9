using System.Collections.Concurrent;
using Glissade.Numerics;
using Glissade.Tests.Sets;
using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>Ways of stating a problem that should make no difference to the result.</summary>
public sealed class InvarianceTests
{
    // An error below this share of the start's is as good as none.
    private const double Solved = 1e-6;

    private static readonly ConcurrentDictionary<(string Kind, int N, int Seed), double> PlainErrors = [];

    public static TheoryData<string> Changes =>
        ["slack limit", "unused", "unused whole", "unused logarithmic", "unused open", "order", "units", "near units"];

    [Theory]
    [MemberData(nameof(Changes))]
    public void With_few_variables_results_are_no_worse_for(string change) => Assert.All(
        (string[])["bowl", "kinks", "valleys", "seeded", "independent"], kind => IsNoWorse(kind, change, 3, runs: 20));

    [Theory]
    [MemberData(nameof(Changes))]
    public void With_many_variables_results_are_no_worse_for(string change) => Assert.All(
        (string[])["bowl", "seeded", "independent"], kind => IsNoWorse(kind, change, n: 32, runs: 8));

    [Fact]
    public void A_limit_that_never_binds_changes_no_noisy_answer() => Seeds.All(
        0, 0, seed => Error("independent", "slack limit", seed) - Error("independent", "", seed));

    /// <summary>
    /// Each seed draws another problem. Worse means in the geometric mean, by three standard errors. Only calls can
    /// show that a variable is unused, so it gets its share of the budget, and may cost a factor of 1.5.
    /// </summary>
    private static void IsNoWorse(string kind, string change, int n, int runs)
    {
        double Plain(int seed) => PlainErrors.GetOrAdd((kind, n, seed), _ => Error(kind, "", seed, n));
        var losses = Moments.Of(Seeds.Sample(seed => Log(Error(kind, change, seed, n) / Plain(seed)), runs));
        var allowed = change.StartsWith("unused", StringComparison.Ordinal) ? Log(1.5) : 1e-9;
        Assert.InRange(losses.Mean - 3 * losses.StandardError!.Value, double.NegativeInfinity, allowed);
    }

    /// <summary>The share of the start's error that is left.</summary>
    internal static double Error(string kind, string change, int seed, int n = 3)
    {
        var random = new Random(seed);
        double[] optimum = random.Vector(n, -1, 1), start = random.Vector(n, 1.2, 1.8);
        double Mean(double[] x) => x.Plus(-1, optimum) is var z && kind == "kinks" ? Vec.Norm1(z) + Abs(z.Sum())
            : kind == "valleys" ? z.Sum(t => t * t + 2 * (1 - Cos(3 * t)))
            : Vec.Dot(z, z) + 3 * z.Zip(z.Skip(1), (a, b) => Pow(a + b, 2)).Sum();

        var units = Seeds.Sample(i => change switch
        {
            "units" => Pow(7, i % 9 - 3),
            "near units" => 1 + 3 * (i % 3),
            _ => 1,
        }, count: n);
        double[] Restate(double[] x) => [.. change == "order" ? x.Reverse() : x.Zip(units, (a, unit) => a * unit)];
        double[] Original(double[] x) => [.. change == "order" ? x.Reverse() : x.Zip(units, (a, unit) => a / unit)];
        double[] Unused(double value) => change.StartsWith("unused", StringComparison.Ordinal) ? [value] : [];
        var set = new Box(
            [.. Restate(Model.Repeat(-2, n)), .. Unused(1)],
            [.. Restate(Model.Repeat(2, n)), .. Unused(change == "unused open" ? double.PositiveInfinity : 20)]);
        var search = new Search(set, new()
        {
            Budget = 100 * set.Dimension,
            Seed = seed,
            Start = [.. Restate(start), .. Unused(8)],
            IntegerVariables = change == "unused whole" ? [n] : [],
            LogVariables = change == "unused logarithmic" ? [n] : [],
            Outputs = change == "slack limit" ? [new("sum") { AtMost = 100 }] : [],
        });
        while (search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                var (x, draw) = (Original(batch.Point(i)), kind == "seeded" ? new Random(batch.Seed(i)) : random);
                var noise = kind is "seeded" or "independent" ? 0.1 * x.Sum(t => (1 + t) * draw.Gaussian()) : 0;
                batch.Tell(i, Mean(x) + noise, batch.OutputCount > 0 ? [x.Sum()] : []);
            }
        }
        return Max(Mean(Original(search.Solution.X)) / Mean(start), Solved);
    }
}
