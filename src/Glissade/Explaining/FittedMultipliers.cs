using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// The multipliers of the active limits in each draw of the local fits. A noisy answer keeps a margin inside its limits
/// on outputs, where they may differ, so half of the draws take them on the limits themselves.
/// </summary>
internal sealed class FittedMultipliers
{
    // The step for a fit's slopes, as a share of the reach.
    private const double SlopeStep = 1e-4;

    private readonly double[] center;
    private readonly ActiveLimits limits;
    private readonly LocalFit[] fits;
    private readonly List<SlopePair> pairs;

    // The changes in the limits that need no fit, at both points of each pair.
    private readonly (double[] First, double[] Second)[] known;

    /// <param name="vicinity">The answer's.</param>
    /// <param name="answer">Its figures.</param>
    /// <param name="fits">That of the value, and one for each limit on an output.</param>
    public FittedMultipliers(Vicinity vicinity, Inference.Answer answer, LocalFit[] fits)
    {
        (center, limits, this.fits) = (vicinity.Center, answer.Limits, fits);
        pairs = SlopePair.Around(vicinity, limits, [.. vicinity.Lines.Select(sides => SlopeStep * sides[0].FullReach)]);
        var atAnswer = limits.Known(center);
        double[] Change(double[] point) => SlopePair.Minus(limits.Known(point), atAnswer);
        known = [.. pairs.Select(pair => (Change(pair.First), Change(pair.Second)))];
        Draws = [.. Solve((fit, point) => fit.At(point))];

        var slacks = limits.Row(new double[atAnswer.Length], [.. answer.Allowances.Select(each => each.Mean)])[1..];
        if (vicinity.Context.Noise.IsExact || pairs.Count == 0 || Vec.Norm(slacks) == 0)
            return;
        var shift = ShiftBy(slacks);
        double[] Shifted(LocalFit fit, double[] point) => fit.Shapes(Rows.Combine([point, shift], [1, 1]));
        var onLimits = Solve((fit, point) => SlopePair.Minus(Shifted(fit, point), Shifted(fit, center)));
        Draws = [.. Draws.Zip(onLimits).Select((both, k) => k % 2 == 0 ? both.First : both.Second)];
    }

    public Multipliers[] Draws { get; }

    /// <summary>The move that changes each limit by so much, in the middle of the draws.</summary>
    private double[] ShiftBy(double[] changes)
    {
        var multiples = Array.ConvertAll(Draws, draw => draw.StepsFor(changes));
        return Rows.Combine(
            [.. pairs.Select(pair => SlopePair.Minus(pair.First, center))],
            [.. pairs.Select((_, k) => Statistics.Median(multiples.Select(each => each[k])))]);
    }

    /// <param name="change">That of a fit from the answer to a point, in each draw.</param>
    private IEnumerable<Multipliers> Solve(Func<LocalFit, double[], double[]> change)
    {
        IEnumerable<double[]> RowsAt(double[] point, double[] ofKnown)
        {
            var changes = Array.ConvertAll(fits, fit => change(fit, point));
            return changes[0].Select((_, k) => limits.Row(ofKnown, Array.ConvertAll(changes, each => each[k])));
        }
        var rows = pairs.Zip(known, (pair, own) =>
            RowsAt(pair.First, own.First).Zip(RowsAt(pair.Second, own.Second), pair.Read).ToArray()).ToList();
        return Enumerable.Range(0, LocalFit.Draws)
            .Select(k => new Multipliers(rows.ConvertAll(each => each[k]), limits.All.Length));
    }
}
