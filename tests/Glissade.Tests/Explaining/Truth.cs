namespace Glissade.Tests.Explaining;

/// <summary>
/// The figures of an explanation by their definitions, from a mean that is known and can be had for nothing.
/// </summary>
/// <param name="mean">To be minimised.</param>
/// <param name="isAllowed">Whether a point is in the set and meets the rules.</param>
/// <param name="isMet">Whether its mean outputs meet their limits.</param>
/// <param name="isSimplex">Whether the others give way in proportion.</param>
internal sealed class Truth(
    Func<double[], double> mean, Func<double[], bool> isAllowed, Func<double[], bool> isMet, bool isSimplex = false)
{
    /// <summary>
    /// Whether a figure is as right as the manual says: within 5% or 20% if exact, and else a factor of 1.5.
    /// </summary>
    public static bool IsPriceRight(double given, double truth, bool isExact) =>
        IsWithin(given, truth, isExact ? 1.05 : 1.5);

    public bool IsRangeRight(double[] x, int i, double[] start, (double Low, double High) given, bool isExact)
    {
        var (most, wasMet) = (mean(x) + 0.01 * (mean(start) - mean(x)), isMet(x));
        bool Holds(double[] point) => isAllowed(point) && mean(point) <= most && (isMet(point) || !wasMet);
        var (low, high) = (x[i] - End(x, i, -1, Holds), x[i] + End(x, i, 1, Holds));
        var (factor, least) = (isExact ? 1.2 : 1.5, 1e-3);
        var width = high - low + least;
        return IsWithin(given.High - given.Low + least, width, factor)
            && Math.Max(Math.Abs(given.Low - low), Math.Abs(given.High - high)) <= (factor - 1) * width;
    }

    /// <summary>The share of the importance that is given to the wrong variables, for moves of some length.</summary>
    public double ImportanceError(double[] x, double reach, IEnumerable<double> given)
    {
        double Square(int i)
        {
            double[] moves = [-Math.Min(End(x, i, -1, isAllowed), reach), Math.Min(End(x, i, 1, isAllowed), reach)];
            return moves.Sum(move => Math.Abs(move) * Math.Pow(mean(Moved(x, i, move)) - mean(x), 2))
                / moves.Sum(Math.Abs);
        }
        double[] squares = [.. x.Select((_, i) => Square(i))];
        return squares.Zip(given, (square, share) => Math.Abs(square / squares.Sum() - share)).Sum() / 2;
    }

    private static bool IsWithin(double given, double truth, double factor) =>
        given <= factor * truth && truth <= factor * given;

    private double[] Moved(double[] x, int i, double move) =>
        [.. x.Select((own, j) => j == i ? own + move : isSimplex ? own * (1 - move / (1 - x[i])) : own)];

    private double End(double[] x, int i, int side, Func<double[], bool> holds)
    {
        var (inside, outside) = (0.0, 1e-7);
        while (outside < 1e3 && holds(Moved(x, i, side * outside)))
            (inside, outside) = (outside, 1.03 * outside);
        for (var k = 0; k < 20; k++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = holds(Moved(x, i, side * middle)) ? (middle, outside) : (inside, middle);
        }
        return inside;
    }
}
