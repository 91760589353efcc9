using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// A quadratic in which calls count for less as its misfit grows, by iteratively reweighted least squares. So it finds
/// its own neighbourhood: the nearest calls if they are exact, and as many as the shape allows under noise.
/// </summary>
internal sealed class Weighting
{
    /// <summary>With fewer beyond those that the terms use up, nothing shows how well they fit.</summary>
    public const int FewestFreeCalls = 5;

    private const int Rounds = 3;

    // At first this share of the calls counts in full.
    private const double FirstExactShare = 0.1, FirstNoisyShare = 0.6;

    // A step spoils only a few exact calls, which a mean would hide. So the misfit is at least this share of the worst
    // residual that is nearer, or within so many times the distance and scaled down as a square.
    private const double WorstShare = 0.5, WorstReach = 1.5;

    private readonly Scatter scatter;
    private readonly Func<double[], double> distance;

    // The distances in order, and the largest residual up to each.
    private readonly double[] distances = [], worst = [];

    private Weighting(Design design, double[] responses, Scatter scatter, Func<double[], double> distance)
    {
        (this.scatter, this.distance) = (scatter, distance);
        double[] deviations = [.. design.Offsets.Select(distance).Zip(design.Repeats, scatter.At)];
        Fit = new(responses, deviations, design.Scenarios, design.Terms.Count + LocalFit.MostShapes + 1);
        Array.ForEach(design.Columns, Fit.Add);
        if (!design.IsExact)
            return;
        var (residuals, largest) = (Residuals(design, distance).OrderBy(each => each.Distance).ToArray(), 0.0);
        distances = Array.ConvertAll(residuals, each => each.Distance);
        worst = Array.ConvertAll(residuals, each => largest = Math.Max(largest, each.Size));
    }

    public WeightedFit Fit { get; }

    /// <summary>Null if the calls are too few.</summary>
    /// <param name="design">The calls.</param>
    /// <param name="responses">One for each, in a range of about 1.</param>
    public static Weighting? Of(Design design, double[] responses)
    {
        var near = Statistics.Quantile(
            design.Distances.Where(each => each > 0).DefaultIfEmpty(1),
            design.IsExact ? FirstExactShare : FirstNoisyShare);
        var weighting = new Weighting(design, responses, Scatter.Guess(near, design.IsExact), Length);
        for (var round = 0; weighting.Fit.DegreesOfFreedom >= FewestFreeCalls; round++)
        {
            if (round == Rounds)
                return weighting;

            // Exact calls can show that the misfit follows the curvature, and so that an unused variable has none.
            Func<double[],
            double>[] metrics = design.IsExact ? [Length, design.NormBy(weighting.Fit.Coefficients)] : [Length];
            var (scatter, metric) =
                metrics.Select(each => (Scatter: Scatter.Fit(weighting.Residuals(design, each)), each))
                .MinBy(each => each.Scatter.Deviance);
            weighting = new(design, responses, scatter, metric);
        }
        return null;
    }

    /// <summary>How far the response may be from the fit at an offset, apart from any noise.</summary>
    public double MisfitAt(double[] offset)
    {
        var own = distance(offset);
        var found = Array.BinarySearch(distances, own);
        var next = found >= 0 ? found + 1 : ~found;
        var largest = worst.ElementAtOrDefault(next - 1);
        for (; next < distances.Length && distances[next] < WorstReach * own; next++)
            largest = Math.Max(largest, worst[next] * own / distances[next] * own / distances[next]);
        return Math.Max(scatter.MisfitAt(own), WorstShare * largest);
    }

    private static double Length(double[] offset) => Vec.Norm(offset);

    private List<(double Distance, int Repeats, double Size)> Residuals(Design design, Func<double[], double> metric) =>
    [
        .. from each in design.Offsets.Index()
           let residual = Fit.Studentized(each.Index)
           where residual is not null
           select (metric(each.Item), design.Repeats[each.Index], Math.Abs(residual.Value)),
    ];
}
