using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>Two points of the set beside the answer: a step either way, or one and two steps along one path.</summary>
internal sealed record SlopePair(double[] First, double[] Second, bool IsCentral)
{
    // A step that the set turns aside is of use if this share of it is left.
    private const double LeastLeft = 0.05;

    // A kink in a corner shows only where several variables move at once, so there are so many such steps.
    private const int MixedSteps = 2;

    /// <summary>For each variable that can move a little, and some that mix them.</summary>
    /// <param name="vicinity">The answer's.</param>
    /// <param name="limits">Those that are to be priced.</param>
    /// <param name="steps">For each of its variables, the length of a step.</param>
    public static List<SlopePair> Around(Vicinity vicinity, ActiveLimits limits, double[] steps)
    {
        var center = vicinity.Center;
        List<SlopePair> pairs = [];
        var movable = limits.HasPrices ? limits.SmoothVariables() : [];
        foreach (var (sides, step) in vicinity.Lines.Zip(steps).Where(each => movable.Contains(each.First[0].Variable)))
        {
            double[] At(Line line, int times) => vicinity.Admitted(line.Beyond(times * step));
            var open = Array.FindAll(sides, line => line.Length >= 2 * step);
            if (open is [var down, var up] && down.IsOpposite(up))
                pairs.Add(new(At(down, 1), At(up, 1), IsCentral: true));
            else if (open is [var line, ..])
                pairs.Add(new(At(line, 1), At(line, 2), IsCentral: false));
            else
                pairs.AddRange(sides.Select(each => Turned(vicinity, each, step)).OfType<SlopePair>());
        }
        double[][] offsets = [.. pairs.Select(pair => Minus(pair.First, center))];
        for (var k = 0; k < MixedSteps && offsets.Length > 1; k++)
        {
            double[] weights = [.. offsets.Select((_, j) => new RandomKey(k)[j].Uniform)];
            var mixed = Rows.Combine(offsets, Vec.Scaled(weights, 1 / Vec.Norm(weights)));
            pairs.Add(Along(vicinity, mixed));
        }
        return pairs;
    }

    public static double[] Minus(double[] one, double[] other)
    {
        var difference = new double[one.Length];
        Vec.Subtract(one, other, difference);
        return difference;
    }

    /// <summary>The change of some numbers over one step to first order, and what is left over in the second.</summary>
    /// <param name="first">Their changes from the answer to the first point.</param>
    /// <param name="second">And to the second.</param>
    public (double[] Slope, double[] Bend) Read(double[] first, double[] second) => IsCentral
        ? (Rows.Combine([first, second], [0.5, -0.5]), Rows.Combine([first, second], [0.5, 0.5]))
        : (Rows.Combine([first, second], [2, -0.5]), Rows.Combine([first, second], [-2, 1]));

    private static SlopePair? Turned(Vicinity vicinity, Line line, double step)
    {
        var axis = Vec.Scaled(Numbers.Axis(line.Variable, line.From.Length), line.Side * step);
        return Along(vicinity, axis) is var pair && Vec.Distance(pair.First, line.From) > LeastLeft * step
            ? pair
            : null;
    }

    private static SlopePair Along(Vicinity vicinity, double[] step)
    {
        double[] At(int times) => vicinity.Admitted(Rows.Combine([vicinity.Center, step], [1, times]));
        return new(At(1), At(2), IsCentral: false);
    }
}
