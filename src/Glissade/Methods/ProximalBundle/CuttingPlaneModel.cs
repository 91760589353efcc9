using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.ProximalBundle;

/// <summary>The model: planes below the objective, seen from the centre, which is the best point so far.</summary>
internal sealed class CuttingPlaneModel(Domain domain, Resolution resolution, double[] start, double startValue)
{
    private readonly List<Cut> planes = [];
    private readonly int capacity = 2 * domain.AffineDimension + 20;

    // The most negative curvature seen, as a positive number.
    private double concavity;

    public double[] Center { get; } = [.. start];

    public double Value { get; private set; } = startValue;

    public IReadOnlyList<Cut> All => planes;

    public Cut Newest => planes[^1];

    public long Clock { get; private set; }

    /// <summary>False once a value has been seen below a plane, by more than the plane's error explains.</summary>
    public bool LooksConvex { get; private set; } = true;

    public void Offer(ReadOnlySpan<double> point, double value)
    {
        if (!(value <= Value))
            return;
        point.CopyTo(Center);
        Value = value;
    }

    public void Add(Cut plane)
    {
        Offer(plane.Anchor, plane.Height);
        LooksConvex &= !plane.IsConcave;
        foreach (var old in planes)
        {
            CheckBelow(old, plane.Anchor, plane.Height);
            CheckBelow(plane, old.Anchor, old.Height);
            CheckBelow(old, Center, Value);
        }
        plane.LastUsed = ++Clock;
        if (planes.Count == capacity)
            planes.Remove(planes.MinBy(old => old.LastUsed)!);
        planes.Add(plane);

        // A plane is lowered by what it may be wrong by at the centre, so that it cannot hide a way down.
        foreach (var each in planes)
        {
            var distance = Vec.Distance(each.Anchor, Center);
            var below = Math.Max(Math.Abs(Value - each.At(Center)), 0.5 * concavity * distance * distance);
            each.Level = -below - 0.3 * each.Error * distance;
        }
    }

    private void CheckBelow(Cut plane, ReadOnlySpan<double> point, double value)
    {
        var excess = plane.At(point) - value - 100 * resolution.Noise;
        if (excess <= 0)
            return;
        var distance = Vec.Distance(plane.Anchor, point);
        excess -= 2 * plane.WorstError * distance;
        if (!(excess > 0 && distance > 0))
            return;
        LooksConvex = false;
        concavity = Math.Max(concavity, 2 * excess / (distance * distance));
    }
}
