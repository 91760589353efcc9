using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>
/// How right a figure has to be before it is given. It is judged on equally likely draws of the truth.
/// </summary>
/// <param name="PriceFactor">A price may be off by this factor.</param>
/// <param name="RangeFactor">And the width of a range by this.</param>
/// <param name="ShareError">This much of the importance may belong to other variables.</param>
/// <param name="Confidence">The share of the draws that have to agree so well.</param>
internal sealed record Standard(double PriceFactor, double RangeFactor, double ShareError, double Confidence)
{
    /// <summary>A range ends where this share of the improvement is lost.</summary>
    public const double LossShare = 0.01;

    // Ranges below this share of the reach are all as good as none.
    private const double NoRoom = 1e-5;

    public static Standard Exact { get; } = new(1.05, 1.2, 0.1, 0.95);

    public static Standard Noisy { get; } = new(1.5, 1.5, 0.2, 0.9);

    public static Figure<(double Low, double High)> Range(Line down, double low, Line up, double high) =>
        (down.IsEndless && low >= down.Length) || (up.IsEndless && high >= up.Length)
            ? Doubt.NoEnd
            : (down.ValueAt(low), up.ValueAt(high));

    /// <summary>The middle of some draws of how far a variable can go down and up. Null unless they agree.</summary>
    public (double Low, double High)? Ends(Line[] sides, (double Low, double High)[] draws)
    {
        var (low, high) = (
            Statistics.LowMedian(draws.Select(draw => draw.Low)),
            Statistics.LowMedian(draws.Select(draw => draw.High)));
        var least = sides.Max(line => Math.Max(line.Next(0), NoRoom * line.FullReach));
        var width = low + high + least;
        return Agree(draws, draw => IsWithin(draw.Low + draw.High + least, width, RangeFactor)
            && Math.Max(Math.Abs(draw.Low - low), Math.Abs(draw.High - high)) <= (RangeFactor - 1) * width)
            ? (low, high)
            : null;
    }

    /// <summary>By the distance in total variation.</summary>
    public bool Accepts(double[] shares, double[]?[] draws) =>
        Agree(draws, draw => draw is not null && Vec.Norm1(SlopePair.Minus(draw, shares)) / 2 <= ShareError);

    /// <param name="limit">An active one.</param>
    /// <param name="isTied">Whether others hold the answer in the same place.</param>
    /// <param name="draws">Its multiplier, each with the most that it may be off.</param>
    /// <param name="otherwise">The reason, if they do not agree.</param>
    /// <param name="values">The units of the value.</param>
    public (BindingLimit Limit, Figure<double> Price) Price(
        BindingLimit limit, bool isTied, (double Value, double Doubt)[] draws, Doubt otherwise, ValueScale values)
    {
        var middle = Statistics.Median(draws.Select(draw => draw.Value));
        var isKnown = Agree(draws, draw => IsWithin(draw.Value - draw.Doubt, middle, PriceFactor)
            && IsWithin(draw.Value + draw.Doubt, middle, PriceFactor));
        Figure<double> price = limit.IsKept ? Doubt.Equality
            : isTied ? Doubt.Tied
            : Array.TrueForAll(draws, draw => double.IsNaN(draw.Value)) ? Doubt.Whole
            : !isKnown ? otherwise
            : middle < 0 && !limit.IsEquality ? Doubt.NoOptimum
            : values.SizeToUser(Math.Abs(middle));
        return (price.IsKnown ? limit.Priced(price.Value, isUpper: limit.IsUpper == middle > 0) : limit, price);
    }

    private static bool IsWithin(double value, double middle, double factor) =>
        value / middle is var ratio && ratio <= factor && ratio >= 1 / factor;

    private bool Agree<T>(T[] draws, Func<T, bool> agrees) => draws.Count(agrees) >= Confidence * draws.Length;
}
