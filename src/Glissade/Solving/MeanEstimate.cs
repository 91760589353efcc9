using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// The mean of one response over fresh calls at a point, and how far the true mean may lie from it. That is Student's
/// interval, with each side lengthened for skewness (Hall, 1992) and for any rare outcome that the calls have missed.
/// </summary>
internal sealed class MeanEstimate
{
    /// <summary>Two calls give an interval too wide to say anything.</summary>
    public const int FewestCalls = 3;

    // A few calls show little of a long tail, and least when they fall short of the mean. So their skewness counts
    // twice, and the side that is worse, and that away from zero, are each taken to have at least the second number.
    private const double SkewnessFactor = 2, AssumedSkewness = 1.5;

    // The first term of the Cornish–Fisher expansion, as a share of the quantile, for a unit of skewness in the mean.
    private const double Lengthening = (2 * StudentT.Normal * StudentT.Normal + 1) / (6 * StudentT.Normal);

    private readonly SolverContext context;
    private readonly Response response;
    private readonly double[] values;
    private readonly Tail below, above;

    public MeanEstimate(SolverContext context, Response response, IReadOnlyList<Call> calls)
    {
        (this.context, this.response) = (context, response);
        values = [.. calls.Select(response.Of).Where(double.IsFinite)];

        // Outputs are in the user's units, whose squares could overflow or vanish.
        var unit = values.Any(value => value != 0) ? Math.ScaleB(1, Math.ILogB(Numbers.Peak(values))) : 1;
        var moments = Moments.Of(Array.ConvertAll(values, value => value / unit));
        (Mean, Deviation) = (unit * moments.Mean, unit * Math.Sqrt(moments.Variance));
        if (Count < 2)
            return;
        double[] seen = [.. context.Ledger.Calls.Select(response.Of).Where(double.IsFinite), .. values];
        double[] outliers = [.. Outliers.ByChance(calls[0].Point, context.Ledger.Recent, response, Mean)];
        (below, above) = (TailOf(side: -1, seen, outliers), TailOf(side: 1, seen, outliers));
    }

    public int Count => values.Length;

    public double Mean { get; }

    /// <summary>That of one call.</summary>
    public double Deviation { get; }

    /// <summary>Whether the calls agree, and nothing suggests that others would not.</summary>
    public bool IsExact => Count > 1 && Deviation == 0 && Math.Max(below.Missed, above.Missed) == 0;

    /// <summary>Equal values of a noisy response are given the spread that one other outcome would add.</summary>
    public double? StandardError =>
        Count < 2 ? null : Deviation > 0 ? Deviation / Math.Sqrt(Count) : Math.Max(below.Missed, above.Missed) / Count;

    public (double Low, double High)? Interval =>
        Count < FewestCalls || IsExact ? null : (Mean - Reach(-1, Count), Mean + Reach(1, Count));

    /// <summary>The most that an event's chance can be, if so many calls have not shown it.</summary>
    public static double ChanceOfMissed(long calls) => 1 - Math.Pow(StudentT.Tail, 1.0 / calls);

    /// <summary>How far the interval would reach to one side, −1 or 1, with so many calls like these.</summary>
    public double Reach(int side, long calls)
    {
        var (tail, root) = (side < 0 ? below : above, Math.Sqrt(calls));
        var reach = StudentT.Quantile(calls - 1) * Deviation / root * (1 + Lengthening * tail.Skewness / root);
        return Math.Min(Math.Max(reach, tail.Missed * ChanceOfMissed(calls)), tail.End ?? double.PositiveInfinity);
    }

    private Tail TailOf(int side, double[] seen, double[] outliers)
    {
        // Values have changed their sign if the goal is to maximise.
        var up = response == Response.Value ? Math.Sign(context.Values.ToUser(1)) : 1;
        var awayFromZero = Array.TrueForAll(values, value => up * value < 0) ? -up : up;
        var assumed = (side == awayFromZero ? 1 : 0) + (side == context.Criterion.WorseSideOf(response) ? 1 : 0);
        var own = Deviation > 0 ? values.Average(value => Math.Pow(side * (value - Mean) / Deviation, 3)) : 0;
        var skewness = Math.Max(SkewnessFactor * own, AssumedSkewness * assumed);

        double Farthest(double[] among) => among.Max(value => side * (value - Mean));
        if (Array.TrueForAll(seen, value => Math.Abs(value) is 0 or 1))
        {
            var isChance = context.Criterion.IsChance(response);
            var end = Farthest(isChance ? [0, 1] : seen);
            // An output that must be 0, and has never differed at one point, is a flag and no chance.
            var isRandom = isChance || response == Response.Value || context.Noise.LargestDifferenceIn(response) > 0;
            return new(skewness, Deviation == 0 && isRandom ? end : 0, end);
        }
        var outlier = Statistics.Median(outliers.Select(difference => side * difference).Where(size => size > 0));
        var missed = Deviation > 0 ? (outlier > 2 * Farthest(values) ? outlier : 0)
            : context.Noise.IsExactIn(response) ? 0
            : Math.Min(double.MaxNumber(outlier, context.Noise.LargestDifferenceIn(response)), Farthest(seen));
        return new(skewness, missed, End: null);
    }

    /// <summary>One side of the distribution.</summary>
    /// <param name="Skewness">What it is taken to be, towards this side.</param>
    /// <param name="Missed">How far out an outcome lies that the run has seen, and these calls have not.</param>
    /// <param name="End">How far out the last outcome lies, if that is known.</param>
    private readonly record struct Tail(double Skewness, double Missed, double? End);
}
