using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>One way to find where another descent should start.</summary>
internal abstract class Explorer
{
    // Beyond so many candidates for a start, a descent makes better use of calls.
    private const int MostCandidates = 60;

    public Account Account { get; } = new();

    /// <summary>The leg of that descent, after <see cref="Steps"/>. Null if all its calls failed.</summary>
    public Leg? Found { get; protected set; }

    /// <summary>Whether its starts owe nothing to the best valley, so that a return there is evidence.</summary>
    public virtual bool IsIndependent => true;

    /// <inheritdoc cref="Steps"/>
    public virtual bool Suits(Leg leg) => true;

    /// <param name="leg">A trial from the best call.</param>
    public abstract IEnumerable<Probes> Steps(Leg leg);

    /// <summary>So many for each dimension and one more, or enough for every worker.</summary>
    protected static Points Candidates(Leg leg, int perDimension, Func<RandomKey, int, double[]> draw)
    {
        var wanted = Math.Max(
            Math.Min(perDimension * leg.Domain.AffineDimension + 1, MostCandidates), leg.Context.Width ?? 1);
        var points = new Points(leg.Domain.Dimension);
        for (var k = 0; k < Math.Clamp(leg.Remaining, 1, Math.Min(wanted, Comparer.CapacityOf(leg.Context))); k++)
            points.Add(draw(leg.Random[-7][k], k), leg.Noise.IsExact ? 0 : leg.Random[-8][k].Seed);
        return points;
    }

    protected static IEnumerable<Call> Answered(Leg leg, Points points) => Enumerable.Range(0, points.Count)
        .Select(i => points.CallAt(i, leg.Domain.Dimension)).Where(call => !double.IsNaN(call.Value));

    /// <summary>Each variable counts by its share of an extent.</summary>
    protected static double Distance(double[] a, double[] b, double[] extents) =>
        Vec.Norm([.. a.Select((x, i) => extents[i] > 0 ? (x - b[i]) / extents[i] : 0)]);

    /// <summary>The start may lie beyond the leg's scale, and then its own size is the scale.</summary>
    protected static Leg From(Leg leg, Call start) => leg.From(start.Point, start.Value) with
    {
        Scale = [.. leg.Scale.Zip(InitialScale.Of(leg.Domain, start.Point), Math.Max)],
        Report = new(),
    };
}
