using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>
/// Makes a local method honest about an exact objective. The run gives a gap, or converges after one descent, only once
/// a <see cref="ConvexityTest"/> has passed. If that fails, the rest of the budget goes to <see cref="OtherStarts"/>.
/// </summary>
/// <param name="first">The first leg.</param>
/// <param name="descend">The local method.</param>
internal sealed class Multistart(Leg first, Func<Leg, IEnumerable<Probes>> descend)
{
    // The rays of a wide search over steps, as shares of those of a test.
    private static readonly double[] RayLengths = [1, 0.5, 0.25];

    // The scale has changed once the value and the point have shrunk by these factors. Near an optimum at the origin it
    // would change for ever, so it does so only a few times.
    private const double ValueShrinkage = 100, PointShrinkage = 20;
    private const int MostRescalings = 2;

    private readonly SolverContext context = first.Context;

    /// <summary>A method that bounds the optimum, to follow one that does not if the objective looks convex.</summary>
    public Func<Leg, IEnumerable<Probes>> Certify { get; init; } = _ => [];

    /// <summary>A wide search for an objective with steps. By default, more rays.</summary>
    public Func<Leg, IEnumerable<Probes>> Smooth { get; init; } = Rays;

    private double Best => context.Incumbent.Value;

    public IEnumerable<Probes> Steps() => context.Domain.Lattice is null && context.Limits.Count == 0
        ? Tested()
        : Untested();

    /// <summary>The values along a ray say nothing of convexity between whole points, or beyond a limit.</summary>
    private IEnumerable<Probes> Untested()
    {
        foreach (var probes in descend(first))
            yield return probes;
        context.Note(NoteTopic.Valleys, "No other valley was looked for, so the answer may be a local one.");
    }

    private IEnumerable<Probes> Tested()
    {
        var (descents, rescalings) = (new Descents(first, descend), 0);
        for (var leg = first; ; leg = descents.NextLeg())
        {
            foreach (var probes in descents.Descend(leg))
                yield return probes;
            if (HasChangedScale(leg) && ++rescalings <= MostRescalings)
            {
                descents.Rescale();
                continue;
            }
            var reached = descents.Reached;
            foreach (var probes in descents.IsTestStale ? descents.Test() : [])
                yield return probes;
            if (descents.HasImprovedOn(reached) && context.LooksConvex == true)
                continue;
            var lacksBound = context is { LooksConvex: true, LowerBound: null };
            foreach (var probes in lacksBound ? Certify(descents.NextLeg()) : [])
                yield return probes;
            if (context.LooksConvex == true)
                yield break;
            foreach (var probes in new OtherStarts(context, descents, Smooth).Steps(reached))
                yield return probes;
            yield break;
        }
    }

    /// <summary>The calls along rays of one length leave gaps, in which a lower step may lie.</summary>
    private static IEnumerable<Probes> Rays(Leg leg) => RayLengths.SelectMany(
        (length, k) => new ConvexityTest(leg with { Random = leg.Random[k] }, length).Steps());

    /// <summary>What was negligible at a start far out in a vast set may be all that matters near the origin.</summary>
    private bool HasChangedScale(Leg from) => from.StartValue - Best > ValueShrinkage * Math.Abs(Best) && Best != 0
        && Vec.Norm(context.ToUser(from.Start)) > PointShrinkage * Vec.Norm(context.ToUser(context.Incumbent.Point));
}
