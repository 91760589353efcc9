namespace Glissade.Tests.Stating;

/// <summary>A problem whose calls are kept, and held to the set, to whole numbers and to the budget.</summary>
/// <param name="Set">The points that are allowed.</param>
/// <param name="Results">The value and then the outputs, without noise.</param>
/// <param name="Options">The budget and all that is stated.</param>
internal sealed record Model(ConvexSet Set, Func<double[], double[]> Results, OptimizerOptions Options)
{
    public static TheoryData<string> Methods => ["auto", "bundle", "adaptive"];

    /// <summary>The standard deviation of the noise in each result, if there is any.</summary>
    public double[] Deviations { get; init; } = [];

    public bool IsSeeded { get; init; } = true;

    public List<double[]> Calls { get; private init; } = [];

    public static Output[] AtMostZero(int count) =>
        [.. Enumerable.Range(1, count).Select(j => new Output($"g{j}") { AtMost = 0 })];

    public static double[] Repeat(double value, int count) => [.. Enumerable.Repeat(value, count)];

    public static int[] All(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>The same problem, with no call made.</summary>
    public Model With(string method = "auto", long seed = 0) =>
        this with { Options = Options with { Method = Trial.Options(method, 1).Method, Seed = seed }, Calls = [] };

    /// <summary>Runs to the end, or is abandoned after some calls, as a kill would.</summary>
    public Solution Solve(Stream? journal = null, long calls = long.MaxValue)
    {
        var (search, draws) = (new Search(Set, Options with { Journal = journal }), new Random((int)Options.Seed));
        while (calls > 0 && search.Ask() is { } batch)
        {
            for (var i = batch.Count - 1; i >= 0 && calls > 0; i--, calls--)
            {
                Calls.Add(Allowed(batch.Point(i)));
                var (results, random) = (Results(Calls[^1]), IsSeeded ? new Random(batch.Seed(i)) : draws);
                foreach (var (j, deviation) in Deviations.Index())
                    results[j] += deviation * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
                batch.Tell(i, results[0], results.AsSpan(1));
            }
        }
        var solution = search.Solution;
        Allowed(solution.X);
        Assert.InRange(solution.Evaluations, Calls.Count, Options.Budget);
        return solution;
    }

    private double[] Allowed(double[] x)
    {
        Assert.True(Set.Contains(x, tolerance: 1e-12));
        foreach (var i in Options.IntegerVariables)
            Assert.True(double.IsInteger(x[i]) && !(x[i] == 0 && double.IsNegative(x[i])));
        foreach (var rule in Options.Rules)
        {
            var room = rule.IsEquality ? 1e-10 * Math.Abs(rule.AtMost!.Value) : 0;
            Assert.False(rule.Function(x) < rule.AtLeast - room || rule.Function(x) > rule.AtMost + room);
        }
        return x;
    }
}
