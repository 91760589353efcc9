using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Failures;

/// <summary>
/// A hyperplane between some points where the objective fails and the passes, where it answers. Its normal makes the
/// smallest worst angle with the steps from a pass to a failure: it is the nearest point to zero in their hull.
/// </summary>
internal sealed class SeparatingPlane(Domain domain, Queue<double[]> passes, int capacity)
{
    private readonly ActiveCuts steps = new(new Metric(domain));
    private readonly double[] normal = new double[domain.Dimension];
    private readonly double thinnest = 1e-7 * domain.Diameter();

    // The cosine of that worst angle, and the heights of the mean pass, the highest pass and the lowest failure.
    private double margin, middle, near, far;

    // Where the wall stands: 0 is at the highest pass and 1 at the lowest failure.
    private double boldness = 0.4;

    public Queue<double[]> Failures { get; private set; } = [];

    /// <summary>A unit vector that points to the failures.</summary>
    public ReadOnlySpan<double> Normal => normal;

    private double Thickness => Math.Max(far - near, thinnest);

    // No wall shuts out the mean pass, so together they always leave room.
    private double Offset => Math.Max(boldness * Thickness, (middle - near) / 2);

    /// <summary>How far a point is beyond the wall. With a clearance, it must keep behind a known pass too.</summary>
    public double Excess(ReadOnlySpan<double> point, double clearance = 0) =>
        Vec.Dot(normal, point) - near - (clearance > 0 ? Math.Min(Offset, 0) - clearance : Offset);

    /// <summary>Takes in a failure, unless it fits so badly that it is likely to lie behind another wall.</summary>
    public bool TryAdd(double[] failure)
    {
        var (before, least) = (Failures, 0.3 * margin);
        Failures = new(before.TakeLast(capacity - 1).Append(failure));
        if (TryFit() && margin >= least)
        {
            boldness = Math.Clamp(boldness - 0.1 * (1 + Math.Abs(boldness)), -2, 0.7);
            return true;
        }
        Failures = before;
        steps.Clear();
        TryFit();
        return false;
    }

    /// <summary>
    /// Makes way for a new pass, if it can. A wall that keeps giving way may be false, so it stands further out each
    /// time, and in the end past its own failures.
    /// </summary>
    public bool TryYield(double[] pass)
    {
        if (Excess(pass) > -0.1 * Thickness)
            boldness = Math.Min(boldness + 0.1 * (1 + Math.Abs(boldness)), 1 / Numbers.Epsilon);
        return Vec.Dot(normal, pass) <= near || TryFit();
    }

    /// <summary>Wolfe's method, stopped early. False if no hyperplane parts the failures from the passes.</summary>
    private bool TryFit()
    {
        if (steps.Cuts.Count > capacity)
            steps.Clear();
        var cosine = steps.Cuts.Count > 0 ? Settle() : double.PositiveInfinity;
        for (var pivots = 0; pivots < 4 * capacity && cosine > 1e-9 && Failures.Count > 0; pivots++, cosine = Settle())
        {
            double[] pass = passes.MaxBy(Height)!, failure = Failures.MinBy(Height)!;
            (near, far) = (Height(pass), Height(failure));
            var distance = Vec.Distance(pass, failure);
            if (far - near > 0.7 * cosine * distance)
            {
                (margin, middle) = (cosine, passes.Average(Height));
                return true;
            }
            if (distance == 0 || !TryTake(pass, failure, distance))
                return false;
        }
        return false;
    }

    private bool TryTake(double[] pass, double[] failure, double distance)
    {
        var back = new double[normal.Length];
        Vec.Subtract(pass, failure, back);
        Vec.Scale(back, 1 / distance, back);
        var step = new Cut(pass, 0, back, CutKind.Plane);
        if (steps.Cuts.Count > 0)
            return steps.Add(step);
        steps.Refactorize(step);
        return true;
    }

    private double Settle()
    {
        steps.Settle(tau: 1, normal);
        var length = Vec.Norm(normal);
        Vec.Scale(normal, length > 0 ? 1 / length : 0, normal);
        return length;
    }

    private double Height(double[] point) => Vec.Dot(normal, point);
}
