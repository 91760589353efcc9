namespace Glissade.Tests;

/// <summary>What the tests of the driver and of the journal share.</summary>
internal static class Trial
{
    public static TheoryData<string> Methods => ["auto", "trust-region", "adaptive", "bundle", "zo-scgs", "zscg"];

    public static OptimizerOptions Options(string method, long budget) => new()
    {
        Budget = budget,
        Seed = 5,
        Method = method switch
        {
            "adaptive" => new Adaptive(),
            "trust-region" => new TrustRegion(),
            "bundle" => new Bundle(),
            "zo-scgs" => new ZoScgs { Batch = 3 },
            "zscg" => new Zscg { Batch = 3 },
            _ => new Auto(),
        },
    };

    /// <summary>Curved and kinked, so that no method is soon done with it.</summary>
    public static double Exact(double[] x, int seed) =>
        x.Select((each, i) => (i + 1) * Math.Pow(Math.Abs(each - 0.3), 1.5)).Sum() + Math.Abs(x[0] + x[1] - 0.5);

    /// <summary>Seeded noise, and a failure in one scenario out of eleven.</summary>
    public static double Noisy(double[] x, int seed) =>
        seed % 11 == 0 ? double.NaN : Exact(x, seed) + (x[2] + 1) * (seed % 101 - 50) / 500;

    public static void Tell(Batch batch, int index, Func<double[], int, double> objective)
    {
        var x = batch.Point(index);
        if (objective(x, batch.Seed(index)) is var value && double.IsNaN(value) && x[1] > 0.5)
            batch.Fail(index, FormattableString.Invariant($"it failed at {x[0]}"));
        else
            batch.Tell(index, value);
    }

    /// <summary>Runs a search to its end, or abandons it after some calls, as a kill would.</summary>
    public static Solution Drive(Search search, Func<double[], int, double> objective, long calls = long.MaxValue)
    {
        while (calls > 0 && search.Ask() is { } batch)
        {
            // Backwards, so that a batch that is cut short has its gap at the front.
            for (var i = batch.Count - 1; i >= 0 && calls > 0; i--, calls--)
                Tell(batch, i, objective);
        }
        return search.Solution;
    }

    public static void Same(Solution expected, Solution actual)
    {
        Assert.Equal(
            expected.X.Select(BitConverter.DoubleToInt64Bits), actual.X.Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(Facts(expected), Facts(actual));
        Assert.Equal(expected.Fit?.StandardErrors, actual.Fit?.StandardErrors);
        Assert.Equal(expected.Front.Select(member => member.X), actual.Front.Select(member => member.X));

        static object Facts(Solution s) =>
            (s.Value, s.StandardError, s.Improvement, s.Gap, s.Evaluations, s.Failures, s.Iterations, s.Stop, s.Method,
                s.Seed);
    }
}
