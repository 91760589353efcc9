namespace Glissade;

/// <summary>
/// The proximal step on the model: the point of the set that minimises the highest plane plus ‖x − centre‖²/2τ. The set
/// enters as walls, found as they are needed: its bounds, and the hyperplanes by which its projection separates.
/// </summary>
internal sealed class BundleStep(Domain domain, Metric metric, Planes planes)
{
    // The shares of the predicted decrease that may be lost to a plane left out, and to the final projection.
    private const double PlaneSlack = 1e-3, WallSlack = 0.02;

    private readonly double[] whitened = new double[metric.Size];
    private readonly double[] step = new double[domain.Dimension], free = new double[domain.Dimension];
    private readonly double[] normal = new double[domain.Dimension];
    private readonly double rounding = 1e-14 * domain.Diameter();

    public ActiveCuts Active { get; } = new(metric);

    private double Negligible => 1e-7 * Vec.Norm(step) + rounding;

    /// <summary>Catches up with a new centre, plane and metric.</summary>
    public void Refresh()
    {
        Active.Refactorize(planes.Newest);
        foreach (var wall in Active.Cuts.Where(cut => !cut.IsPlane))
            wall.Level = Math.Min(wall.At(planes.Center), 0);
    }

    /// <summary>Finds the point, and returns the decrease that the model predicts there.</summary>
    public double Solve(double tau, Span<double> point)
    {
        for (var pivots = 0; pivots < 50 + 4 * domain.Freedom; pivots++)
        {
            Active.Settle(tau, whitened);
            metric.Color(whitened, step);
            Vec.Move(planes.Center, 1, step, free);
            if (!double.IsFinite(Vec.Norm(step)))
            {
                Active.Clear();
                Refresh();
                return 0;
            }
            var height = Highest(Active.Cuts).Height;
            if ((ViolatedBound() ?? ViolatedPlane(height) ?? Separation(height, point)) is not { } cut || !Active.Add(cut))
                break;
        }
        foreach (var cut in Active.Cuts)
            cut.LastUsed = planes.Clock;
        domain.Project(free, point);
        Vec.Subtract(point, planes.Center, step);
        return -Highest(planes.All).Height;
    }

    private (Cut? Plane, double Height) Highest(IReadOnlyList<Cut> cuts)
    {
        (Cut? Plane, double Height) highest = (null, double.NegativeInfinity);
        for (var j = 0; j < cuts.Count; j++)
        {
            if (cuts[j].IsPlane && cuts[j].Level + Vec.Dot(cuts[j].Normal, step) is var height && height > highest.Height)
                highest = (cuts[j], height);
        }
        return highest;
    }

    private Cut? ViolatedPlane(double height)
    {
        var highest = Highest(planes.All);
        return highest.Height - height > PlaneSlack * Math.Abs(height) ? highest.Plane : null;
    }

    private Cut? ViolatedBound()
    {
        ReadOnlySpan<double> lower = domain.Lower, upper = domain.Upper;
        var (worst, most) = (-1, Negligible);
        for (var i = 0; i < free.Length; i++)
        {
            if (Math.Max(lower[i] - free[i], free[i] - upper[i]) is var excess && excess > most)
                (worst, most) = (i, excess);
        }
        if (worst < 0)
            return null;
        Array.Clear(normal);
        normal[worst] = free[worst] > upper[worst] ? 1 : -1;
        return WallThrough(normal[worst] > 0 ? upper : lower);
    }

    /// <summary>A wall between the step and the set, unless projecting the step would do little harm.</summary>
    private Cut? Separation(double height, Span<double> nearest)
    {
        domain.Project(free, nearest);
        Vec.Subtract(free, nearest, normal);
        if (Vec.Norm(normal) <= Negligible)
            return null;
        Vec.Subtract(nearest, planes.Center, step);
        var isHarmless = Highest(planes.All).Height - height <= WallSlack * Math.Abs(height)
            && metric.Length(normal) <= WallSlack * Vec.Norm(whitened);
        return isHarmless ? null : WallThrough(nearest);
    }

    private Cut WallThrough(ReadOnlySpan<double> point)
    {
        var wall = Cut.Wall(point, normal);
        wall.Level = Math.Min(wall.At(planes.Center), 0);
        return wall;
    }
}
