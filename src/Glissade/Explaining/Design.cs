using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>The calls that a local fit rests on, and its terms at each.</summary>
internal sealed class Design
{
    // The calls times the square of the terms stay below this. More responses than these share that.
    private const double MostWork = 2e8;
    private const int FullResponses = 2;
    private const int MostCalls = 5000, FewestCalls = 8;

    // With fewer scenarios than this, or if most have only one call, the calls are taken as independent.
    private const int FewestScenarios = 6;

    private Design(Vicinity vicinity, Call[] calls, QuadraticTerms terms)
    {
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

    public bool IsExact { get; }

    public QuadraticTerms Terms { get; }

    public double[][] Offsets { get; }

    public double[] Distances { get; }

    /// <summary>Each term at all the calls.</summary>
    public double[][] Columns { get; }

    /// <summary>The calls that share a level.</summary>
    public int[][] Scenarios { get; }

    public static bool IsTooLarge(Vicinity vicinity) => 2 * vicinity.Variables.Length > QuadraticTerms.MostTerms;

    /// <summary>Null if the calls are too few.</summary>
    /// <param name="vicinity">The answer's.</param>
    /// <param name="calls">All that gave a value, with the answer's choices.</param>
    public static Design? Of(Vicinity vicinity, IEnumerable<Call> calls)
    {
        double Distance(Call call)
        {
            var sum = 0.0;
            foreach (var i in vicinity.Variables)
                sum += Math.Pow((call.Point[i] - vicinity.Center[i]) / vicinity.Spans[i], 2);
            return sum;
        }
        var terms = QuadraticTerms.CountFor(vicinity.Variables.Length, MostCalls);
        var most =
            MostWork / terms / terms / Math.Max(1, (1.0 + vicinity.Context.Criterion.LimitCount) / FullResponses);

        // An exact repeat would pass for a perfect fit.
        var distinct = vicinity.Context.Noise.IsExact ? calls.DistinctBy(call => Vec.Hash(call.Point))
            : vicinity.Context.Noise.Kind == Noise.Seeded ? calls.DistinctBy(call => (Vec.Hash(call.Point), call.Seed))
            : calls;
        Call[] near = [.. distinct.OrderBy(Distance).Take((int)Math.Min(most, MostCalls))];
        return near.Length < FewestCalls || terms == 0
            ? null
            : new(vicinity, near, new(vicinity, Array.ConvertAll(near, call => call.Point)));
    }

    /// <summary>That of a fitted quadratic form, in which the farthest call is at 1.</summary>
    public Func<double[], double> NormBy(double[] coefficients)
    {
        var norm = Terms.NormBy(coefficients);
        var farthest = Numbers.Scale(Offsets.Max(norm));
        return offset => norm(offset) / farthest;
    }
}
