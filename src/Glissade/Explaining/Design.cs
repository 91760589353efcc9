using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>The calls that a local fit rests on, and its terms at each.</summary>
internal sealed class Design
{
    // The calls times the square of the terms stay below this. More responses than these share that.
    private const double MostWork = 2e8;
    private const int FullResponses = 2;

    private const int MostCalls = 5000, FewestCalls = 8, MostNeighbors = 200;

    // With fewer scenarios than this, or if most have only one call, the calls are taken as independent.
    private const int FewestScenarios = 6;

    private Design(Vicinity vicinity, Site[] sites, QuadraticTerms terms)
    {
        var calls = Array.ConvertAll(sites, site => site.Mean);
        Repeats = Array.ConvertAll(sites, site => site.Calls);
        (Calls, Terms, IsExact) = (calls, terms, vicinity.Context.Noise.IsExact);
        Offsets = Array.ConvertAll(calls, call => terms.Offset(call.Point));
        Distances = Array.ConvertAll(Offsets, offset => Vec.Norm(offset));
        var rows = Array.ConvertAll(Offsets, terms.Of);
        Columns = [.. Enumerable.Range(0, terms.Count).Select(k => Array.ConvertAll(rows, row => row[k]))];
        int[] all = [.. Enumerable.Range(0, calls.Length)];
        int[][] shared = [.. all.GroupBy(i => calls[i].Seed).Select(group => group.ToArray())];
        var isShared = vicinity.Context.Noise.Kind == Noise.Seeded
            && shared.Count(group => group.Length > 1) >= FewestScenarios && calls.Length - shared.Length > terms.Count
            + FewestCalls;
        Scenarios = isShared ? shared : [all];
    }

    public Call[] Calls { get; }

    /// <summary>How many each is the mean of.</summary>
    public int[] Repeats { get; }

    public bool IsExact { get; }

    public QuadraticTerms Terms { get; }

    public double[][] Offsets { get; }

    public double[] Distances { get; }

    /// <summary>Each term at all the calls.</summary>
    public double[][] Columns { get; }

    /// <summary>The calls that share a level.</summary>
    public int[][] Scenarios { get; }

    /// <summary>Some calls, each with the nearest other one, from another scenario if those count.</summary>
    public (int Call, int Other)[] Neighbors => field ??=
    [
        .. from i in Enumerable.Range(0, Calls.Length)
           where i % (1 + Calls.Length / MostNeighbors) == 0
           let others = Enumerable.Range(0, Calls.Length)
               .Where(j => Scenarios.Length == 1 ? j != i : Calls[j].Seed != Calls[i].Seed)
           select (i, others.MinBy(j => Vec.Distance(Offsets[i], Offsets[j]))),
    ];

    public static bool IsTooLarge(Vicinity vicinity) => 2 * vicinity.Variables.Length > QuadraticTerms.MostTerms;

    /// <summary>Null if the calls are too few.</summary>
    /// <param name="vicinity">The answer's.</param>
    /// <param name="calls">All that have its choices.</param>
    /// <param name="value">Its value.</param>
    public static Design? Of(Vicinity vicinity, Call[] calls, double value)
    {
        var terms = QuadraticTerms.CountFor(vicinity.Variables.Length, MostCalls);
        var most =
            MostWork / terms / terms / Math.Max(1, (1.0 + vicinity.Context.Criterion.LimitCount) / FullResponses);
        Site[] chosen = [.. Sites.InOrder(vicinity, calls, value).Take((int)Math.Min(most, MostCalls))];
        return chosen.Length < FewestCalls || terms == 0
            ? null
            : new(vicinity, chosen, new(vicinity, Array.ConvertAll(chosen, site => site.Mean.Point)));
    }

    /// <summary>That of a fitted quadratic form, in which the farthest call is at 1.</summary>
    public Func<double[], double> NormBy(double[] coefficients)
    {
        var norm = Terms.NormBy(coefficients);
        var farthest = Numbers.Scale(Offsets.Max(norm));
        return offset => norm(offset) / farthest;
    }
}
