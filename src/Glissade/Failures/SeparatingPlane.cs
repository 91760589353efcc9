using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>
/// A hyperplane between some points where the objective fails and the successes, where it answers. Its normal makes the
/// smallest worst angle with the steps from a success to a failure: it is the nearest point to zero in their hull.
/// </summary>
internal sealed class SeparatingPlane(Domain domain, Queue<double[]> successes, int capacity)
{
    // Each failure moves the plane back by this share of the gap, and each success near it moves it out. Its position
    // stays between the other two, except while it gives way.
    private const double Adjustment = 0.15, FarthestBack = -2, FarthestOut = 0.7;

    // A failure that leaves less than this share of the margin belongs to another plane.
    private const double LeastMarginKept = 0.6;

    // The fit is good enough once it has this share of the best margin, and hopeless below this cosine.
    private const double GoodEnough = 0.7, LeastCosine = 1e-9;

    private readonly ActiveCuts steps = new(new Metric(domain));
    private readonly double[] normal = new double[domain.Dimension];
    private readonly double thinnest = 1e-7 * domain.Diameter();

    // The cosine of that worst angle, and the heights of the mean success, the highest one and the lowest failure.
    private double margin, middle, near, far;

    // 0 is at the highest success and 1 at the lowest failure. It begins a little on the safe side.
    private double position = 0.4;

    public Queue<double[]> Failures { get; private set; } = [];

    public Halfspace Halfspace => new([.. normal], near + Offset, near + Math.Min(Offset, 0));

    private double Thickness => Math.Max(far - near, thinnest);

    // No plane cuts off the mean success, so together they always leave room.
    private double Offset => Math.Max(position * Thickness, (middle - near) / 2);

    public double Excess(ReadOnlySpan<double> point) => Vec.Dot(normal, point) - near - Offset;

    /// <summary>Takes in a failure, unless it fits so badly that it is likely to lie behind another plane.</summary>
    public bool TryAddFailure(double[] failure)
    {
        var (before, least) = (Failures, LeastMarginKept * margin);
        Failures = new(before.TakeLast(capacity - 1).Append(failure));
        if (TryFit() && margin >= least)
        {
            position = Math.Clamp(position - Adjustment * (1 + Math.Abs(position)), FarthestBack, FarthestOut);
            return true;
        }
        Failures = before;
        steps.Clear();
        TryFit();
        return false;
    }

    /// <summary>
    /// Makes way for a new success, if it can. A plane that keeps giving way may be false, so it stands further out
    /// each time, and in the end past its own failures.
    /// </summary>
    public bool TryAddSuccess(double[] success)
    {
        if (Excess(success) > -Adjustment * Thickness)
            position = Math.Min(position + Adjustment * (1 + Math.Abs(position)), 1 / Numbers.Epsilon);
        return Vec.Dot(normal, success) <= near || TryFit();
    }

    /// <summary>Wolfe's method, stopped early. False if no hyperplane parts the failures from the successes.</summary>
    private bool TryFit()
    {
        if (steps.Cuts.Count > capacity)
            steps.Clear();
        var cosine = steps.Cuts.Count > 0 ? Settle() : double.PositiveInfinity;
        for (var pivots = 0; pivots < 4 * capacity && cosine > LeastCosine && Failures.Count > 0; pivots++)
        {
            double[] success = successes.MaxBy(Height)!, failure = Failures.MinBy(Height)!;
            (near, far) = (Height(success), Height(failure));
            var distance = Vec.Distance(success, failure);
            if (far - near > GoodEnough * cosine * distance)
            {
                (margin, middle) = (cosine, successes.Average(Height));
                return true;
            }
            if (distance == 0 || !TryTake(success, failure, distance))
                return false;
            cosine = Settle();
        }
        return false;
    }

    private bool TryTake(double[] success, double[] failure, double distance)
    {
        var back = new double[normal.Length];
        Vec.Subtract(success, failure, back);
        Vec.Scale(back, 1 / distance, back);
        var step = new Cut(success, 0, back, CutKind.Plane);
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
