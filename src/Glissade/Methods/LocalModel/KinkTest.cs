using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// Tells a kink from a narrow, smooth valley, which slow a model alike. It halves a chord through the centre again and
/// again, and keeps the half that is most bent. A second difference then falls to a half at a kink, and otherwise to a
/// quarter. It reads the Lagrangian, which is smooth where the penalty on a limit is not.
/// </summary>
internal sealed class KinkTest(Leg leg, Surrogate model)
{
    private const int Halvings = 5;

    // A kink may lie off the middle of its half, which hides up to half of its bend. This allows that twice over.
    private const double LeastShown = 0.25;

    // The ends of the chord are at least so many radii from the centre.
    private const double NearestEnd = 0.3;

    private readonly (int Limit, double Multiplier)[] limits =
        [.. model.Limits.Select(limit => (limit.Index, limit.Multiplier))];

    /// <summary>False at a kink or a step, and if there is no chord or a call fails.</summary>
    public bool IsSmooth { get; private set; }

    public IEnumerable<Probes> Steps()
    {
        if (Chord() is not var (from, to))
            yield break;
        double[] heights = [Lagrangian(from.Results), double.NaN, Lagrangian(to.Results)];
        var (middle, reach, first) = (0.5, 0.5, double.NaN);
        for (var k = 0; k <= Halvings && !IsSmooth; k++)
        {
            var points = new Points(leg.Domain.Dimension);
            foreach (var share in k == 0 ? [middle] : (double[])[middle - reach / 2, middle + reach / 2])
            {
                double[] point = [.. from.Point];
                Vec.Blend(point, to.Point, share, point);
                model.Region.Snap(point);
                points.Add(point, leg.Scenario ?? 0);
            }
            yield return points;
            double Height(int i) => Lagrangian(leg.Context.Criterion.Responses(points.Values[i], points.Outputs(i)));
            if (points.Values.Contains(double.NaN))
                yield break;
            if (k == 0)
            {
                heights[1] = Height(0);
                first = Bend(heights);
                continue;
            }
            double[] all = [heights[0], Height(0), heights[1], Height(1), heights[2]];
            var half = Enumerable.Range(0, 3).MaxBy(i => Bend(all.AsSpan(i, 3)));
            (heights, middle, reach) = (all[half..(half + 3)], middle + (half - 1) * reach / 2, reach / 2);
            IsSmooth = Bend(heights) < LeastShown * first * 2 * reach;
        }
    }

    private static double Bend(ReadOnlySpan<double> heights) => Math.Abs(heights[0] - 2 * heights[1] + heights[2]);

    private double Lagrangian(double[] results) =>
        results[0] + limits.Sum(each => each.Multiplier * results[each.Limit + 1]);

    /// <summary>The two near samples that are most nearly opposite, with the same whole numbers.</summary>
    private (Sample From, Sample To)? Chord()
    {
        var ends = model.Fitted.Where(sample => sample.Square > NearestEnd * NearestEnd)
            .Take(2 * model.Region.Size + 2).ToList();
        var whole = leg.Domain.Lattice?.Variables ?? [];
        var pairs = ends.SelectMany((from, i) => ends.Take(i).Select(to => (From: from, To: to)))
            .Where(pair => Array.TrueForAll(whole, i => pair.From.Point[i] == pair.To.Point[i])).ToList();
        return pairs.Count == 0 ? null : pairs.MinBy(pair =>
            Vec.Dot(pair.From.Local, pair.To.Local) / Math.Sqrt(pair.From.Square * pair.To.Square));
    }
}
