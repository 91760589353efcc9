using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// Each variable's share of the mean squared change in the value, as it moves a tenth of its span either way. In a
/// corner some cannot move alone at all, so all then move from a point a little way inside.
/// </summary>
internal sealed class Importance
{
    // A variable needs this share of its reach, on both sides together.
    private const double LeastRoom = 0.5;

    // The shares of the way to the centre of the set that are tried.
    private static readonly double[] Retreats = [0.05, 0.1, 0.2, 0.4];

    private Importance(double[] from, Line[][] lines) => (From, Lines) = (from, lines);

    public double[] From { get; }

    public Line[][] Lines { get; }

    /// <summary>Null if some variable finds no room, as under a rule that is an equality.</summary>
    public static Importance? Around(Vicinity vicinity)
    {
        var roomiest = new Importance(vicinity.Center, vicinity.Lines);
        foreach (var share in Retreats.TakeWhile(_ => roomiest.Room() < LeastRoom))
        {
            double[] point = [.. vicinity.Center];
            Vec.Blend(point, vicinity.Domain.Center, share, point);
            vicinity.Domain.Lattice?.Round(point);
            if (vicinity.Allows(point) && new Importance(point, vicinity.LinesFrom(point)) is var inner
                && inner.Room() > roomiest.Room())
                roomiest = inner;
        }
        return roomiest.Room() > 0 ? roomiest : null;
    }

    /// <summary>Null unless the sizes are known, and some is above zero.</summary>
    public static double[]? Shares(double[] sizes)
    {
        var peak = sizes.DefaultIfEmpty().Max();
        if (!Numbers.AreFinite(sizes) || peak == 0)
            return null;
        var squares = Array.ConvertAll(sizes, size => Math.Pow(size / peak, 2));
        return Vec.Scaled(squares, 1 / squares.Sum());
    }

    /// <summary>
    /// The root of each variable's mean square. A side counts by its length, unless its change is NaN.
    /// </summary>
    public double[] Sizes(Func<Line, double> change) => Array.ConvertAll(Lines, sides =>
    {
        var (root, length) = (0.0, 0.0);
        foreach (var line in sides)
        {
            if (line.Reach > 0 && change(line) is not double.NaN and var own)
                (root, length) = (double.Hypot(root, own * Math.Sqrt(line.Reach)), length + line.Reach);
        }
        return root / Math.Sqrt(length);
    });

    private double Room() => Lines.Select(sides => sides.Sum(line => line.Reach) / Numbers.Scale(
        sides.Max(line => line.FullReach))).DefaultIfEmpty(1).Min();
}
