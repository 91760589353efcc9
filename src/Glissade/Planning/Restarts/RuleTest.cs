using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Tests, without a call, whether the rules leave a convex set whose edge a searcher can follow.</summary>
internal static class RuleTest
{
    // Restored points lie on the edge, where the middle of two shows the slightest dent.
    private const int Draws = 24;

    /// <param name="leg">It starts at the answer.</param>
    public static bool LooksConvex(Leg leg)
    {
        if (leg.Domain.Rules is not { } rules)
            return true;
        double[][] points =
        [
            leg.Start,
            .. Enumerable.Range(0, Draws).Select(k => RandomStart.Of(leg with { Random = leg.Random[3][k] }, k)),
        ];
        bool AllowsMiddle(double[] one, double[] other)
        {
            var middle = new double[one.Length];
            Vec.Blend(one, other, 0.5, middle);
            leg.Domain.Lattice?.Round(middle);
            return rules.Allow(middle);
        }
        return rules.AreSmoothAt(leg.Start)
            && points.Index().All(one => points.Take(one.Index).All(other => AllowsMiddle(one.Item, other)));
    }
}
