using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>The model: planes below the objective, seen from the centre, which is the best point so far.</summary>
internal sealed class CuttingPlaneModel(Leg leg) : PlaneModel([.. leg.Start])
{
    // A value refutes a plane if it lies below it by so many times its own error, and so many times the plane's.
    private const double ValueSlack = 100, PlaneSlack = 2;

    // The share of its estimated error that a plane is lowered by. All of it would discard most old planes.
    private const double ErrorShare = 0.3;

    // An optimum can lie on n + 1 planes, and as many again are seldom all out of use.
    private readonly int capacity = 2 * leg.Domain.AffineDimension + 20;

    // The most negative curvature seen, as a positive number.
    private double concavity;

    public double Value { get; private set; } = leg.StartValue;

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
        foreach (var old in Planes)
        {
            CheckBelow(old, plane.Anchor, plane.Height);
            CheckBelow(plane, old.Anchor, old.Height);
            CheckBelow(old, Center, Value);
        }
        plane.LastUsed = ++Clock;
        if (Planes.Count == capacity)
            Planes.Remove(Planes.MinBy(old => old.LastUsed)!);
        Planes.Add(plane);

        // A plane is lowered by its possible error at the centre, so that it cannot exclude a descent direction.
        foreach (var each in Planes)
        {
            var distance = Vec.Distance(each.Anchor, Center);
            var below = Math.Max(Math.Abs(Value - each.At(Center)), 0.5 * concavity * distance * distance);
            each.Level = -below - ErrorShare * each.Error * distance;
        }
    }

    private void CheckBelow(Cut plane, ReadOnlySpan<double> point, double value)
    {
        var excess = plane.At(point) - value - ValueSlack * leg.Noise.Error;
        if (excess <= 0)
            return;
        var distance = Vec.Distance(plane.Anchor, point);
        excess -= PlaneSlack * plane.WorstError * distance;
        if (!(excess > 0 && distance > 0))
            return;
        LooksConvex = false;
        concavity = Math.Max(concavity, 2 * excess / (distance * distance));
    }
}
