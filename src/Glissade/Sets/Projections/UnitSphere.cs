using Glissade.Numerics;

namespace Glissade.Sets.Projections;

/// <summary>
/// The projection onto the unit ball of a p-norm, from outside. The size u of each entry solves u + λ u^(p−1) = z,
/// where z is its size in the point, and λ is such that Σ u^p = 1. Both are found by Newton's method on logarithms.
/// </summary>
internal static class UnitSphere
{
    public static void Project(ReadOnlySpan<double> point, double p, Span<double> nearest)
    {
        // λ is the distance to the ball in the dual norm, so the point's own dual norm is above it.
        var above = Math.Log(LpBall.Norm(point, p / (p - 1)));
        var (below, logLambda) = (above - 50, above + Math.Log(Math.Max(1 - 1 / LpBall.Norm(point, p), 1e-16)));
        for (var step = 0; step < 100; step++)
        {
            double sum = 0, slope = 0;
            for (var i = 0; i < point.Length; i++)
            {
                var (logSize, rate) = point[i] == 0 ? (double.NegativeInfinity, 0) : Shrink(point[i], p, logLambda);
                var power = Math.Exp(p * logSize);
                nearest[i] = Math.CopySign(Math.Exp(logSize), point[i]);
                (sum, slope) = (sum + power, slope + p * power * rate);
            }
            (below, above) = sum > 1 ? (logLambda, above) : (below, logLambda);
            if (Math.Abs(sum - 1) <= 1e-14 * p || above - below < 1e-14)
                break;
            var next = logLambda - Math.Log(sum) * sum / slope;
            logLambda = next > below && next < above ? next : (below + above) / 2;
        }
        Vec.Scale(nearest, 1 / LpBall.Norm(nearest, p), nearest);
    }

    /// <summary>ln u for one entry, and its derivative by ln λ.</summary>
    private static (double LogSize, double Rate) Shrink(double entry, double p, double logLambda)
    {
        // Either term alone gives a root that is too large, and from there the steps on a convex function only fall.
        var logEntry = Math.Log(Math.Abs(entry));
        var logSize = Math.Min(logEntry, (logEntry - logLambda) / (p - 1));
        for (var step = 0; ; step++)
        {
            double kept = Math.Exp(logSize - logEntry), lost = Math.Exp(logLambda + (p - 1) * logSize - logEntry);
            double slope = kept + (p - 1) * lost, fall = Math.Log(kept + lost) * (kept + lost) / slope;
            logSize -= fall;
            if (!(fall * Math.Max(p, 2) > 1e-8) || step == 100)
                return (logSize, -lost / slope);
        }
    }
}
