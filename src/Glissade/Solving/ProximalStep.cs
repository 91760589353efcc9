using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// The proximal step on the model: the point of the set that minimises the highest plane plus ‖x − centre‖²/2τ. The set
/// enters as faces, found as they are needed: its bounds and constraints, or else the hyperplanes by which its
/// projection separates.
/// </summary>
internal sealed class ProximalStep(Domain domain, Metric metric, PlaneModel model, FeasibleRegion? region = null)
{
    // The shares of the predicted decrease that may be lost to a plane left out, and to the final projection.
    private const double PlaneSlack = 1e-3, FaceSlack = 0.02;

    // A violation below these shares of the step and of the diameter is rounding.
    private const double StepRounding = 1e-7, PointRounding = 1e-14;

    // Beyond one for each dimension. The active faces are kept, so the next solve goes on from where this one stops.
    private const int SparePivots = 100;

    private readonly double[] whitened = new double[metric.Size];
    private readonly double[] step = new double[domain.Dimension], free = new double[domain.Dimension];
    private readonly double[] normal = new double[domain.Dimension];
    private readonly double rounding = PointRounding * domain.Diameter();

    // Widens the slacks while rounding keeps the dual from falling, so that the same cuts do not come and go for ever.
    private double slackFactor;

    public ActiveCuts Active { get; } = new(metric);

    /// <summary>Further faces, whose levels are their values at the centre.</summary>
    public Cut[] Tangents { get; set; } = [];

    private double Negligible => slackFactor * (StepRounding * Vec.Norm(step) + rounding);

    /// <summary>Catches up with a new centre, plane and metric.</summary>
    public void Refresh()
    {
        Active.Refactorize(model.Newest);
        foreach (var cut in Active.Cuts)
        {
            if (!cut.IsPlane)
                cut.Level = Math.Min(cut.At(model.Center), 0);
        }
    }

    /// <summary>Finds the point, and returns the decrease that the model predicts there.</summary>
    public double Solve(double tau, Span<double> point)
    {
        slackFactor = 1;
        var least = double.PositiveInfinity;

        // A curved set has infinitely many faces.
        for (var pivots = 0; pivots < SparePivots + domain.AffineDimension; pivots++)
        {
            domain.Checkpoint?.Invoke();
            var dual = Active.Settle(tau, whitened);
            (least, slackFactor) = dual < least ? (dual, slackFactor) : (least, 10 * slackFactor);
            metric.Color(whitened, step);
            Vec.Move(model.Center, 1, step, free);
            if (!double.IsFinite(Vec.Norm(step)))
            {
                Active.Clear();
                Refresh();
                return 0;
            }
            var height = Highest(Active.Cuts).Height;
            var cut = ViolatedBound() ?? ViolatedFace() ?? ViolatedHalfspace() ?? ViolatedTangent()
                ?? ViolatedPlane(height) ?? Separation(height, point);
            if (cut is null || !Active.Add(cut))
                break;
        }
        foreach (var cut in Active.Cuts)
            cut.LastUsed = model.Clock;
        domain.Project(free, point);
        region?.KeepMargin(point);
        Vec.Subtract(point, model.Center, step);
        return -Highest(model.Planes).Height;
    }

    private (Cut? Plane, double Height) Highest(IReadOnlyList<Cut> cuts)
    {
        (Cut? Plane, double Height) highest = (null, double.NegativeInfinity);
        for (var j = 0; j < cuts.Count; j++)
        {
            var height = cuts[j].IsPlane ? cuts[j].Level + Vec.Dot(cuts[j].Normal, step) : double.NegativeInfinity;
            if (height > highest.Height)
                highest = (cuts[j], height);
        }
        return highest;
    }

    private Cut? ViolatedPlane(double height)
    {
        var highest = Highest(model.Planes);
        return highest.Height - height > slackFactor * PlaneSlack * Math.Abs(height) ? highest.Plane : null;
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
        return FaceAt(normal[worst] > 0 ? upper : lower);
    }

    private Cut? ViolatedFace()
    {
        var excess = domain.WorstViolation(free, normal);
        return excess > Negligible ? FaceAt(free, excess) : null;
    }

    private Cut? ViolatedHalfspace()
    {
        foreach (var halfspace in region?.Halfspaces ?? [])
        {
            var height = Math.Min(halfspace.Excess(model.Center), 0);
            if (height + Vec.Dot(halfspace.Normal, step) > Negligible)
                return new([.. model.Center], height, [.. halfspace.Normal], CutKind.Hidden) { Level = height };
        }
        return null;
    }

    private Cut? ViolatedTangent()
    {
        foreach (var tangent in Tangents)
        {
            if (tangent.Level + Vec.Dot(tangent.Normal, step) > Negligible * Vec.Norm(tangent.Normal))
                return tangent;
        }
        return null;
    }

    /// <summary>A face between the step and the set, unless projecting the step would do little harm.</summary>
    private Cut? Separation(double height, Span<double> nearest)
    {
        domain.Project(free, nearest);
        Vec.Subtract(free, nearest, normal);
        if (Vec.Norm(normal) <= Negligible)
            return null;
        Vec.Subtract(nearest, model.Center, step);
        var isHarmless = Highest(model.Planes).Height - height <= FaceSlack * Math.Abs(height)
            && metric.Length(normal) <= FaceSlack * Vec.Norm(whitened);
        return isHarmless ? null : FaceAt(nearest);
    }

    private Cut FaceAt(ReadOnlySpan<double> point, double height = 0)
    {
        var face = new Cut([.. point], height, [.. normal], CutKind.Face);
        face.Level = Math.Min(face.At(model.Center), 0);
        return face;
    }
}
