using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// The set as a method sees it: the user's, less the parts where the objective has been found to fail. It may shrink or
/// grow after any batch.
/// </summary>
internal sealed class FeasibleRegion(Domain domain)
{
    // Dykstra's method stops after so many rounds, or once a round moves less than this share of the diameter.
    private const int MostRounds = 50;
    private const double Settled = 1e-9;

    private double[] push = [];

    public IReadOnlyList<Halfspace> Halfspaces { get; set; } = [];

    /// <summary>The distance to keep from the boundary of the set, if the objective fails on it.</summary>
    public double Margin { get; set; }

    /// <summary>Forgets where the objective fails.</summary>
    public void Reset() => (Halfspaces, Margin) = ([], 0);

    /// <summary>Whether a point of the user's set lies in a part that has been cut away.</summary>
    public bool Excludes(ReadOnlySpan<double> point)
    {
        foreach (var halfspace in Halfspaces)
        {
            if (halfspace.Excess(point) > 10 * Settled * domain.Diameter())
                return true;
        }
        return Margin > 0 && domain.Depth(point) < Margin / 2;
    }

    /// <summary>
    /// Moves a point to the nearest one of the set, and about inside the halfspaces (Dykstra's method).
    /// </summary>
    /// <param name="point">The point, which is replaced.</param>
    /// <param name="weights">As for <see cref="Domain.TryProject"/>, or empty.</param>
    /// <param name="clearance">The room to leave, for probes that must not fail.</param>
    public void Project(Span<double> point, ReadOnlySpan<double> weights = default, double clearance = 0)
    {
        double[] shifted = Halfspaces.Count > 0 ? [.. point] : [];
        OntoSet(point, weights, point);
        Span<double> multipliers = stackalloc double[Halfspaces.Count];
        for (var (round, isSettled) = (0, Halfspaces.Count == 0); round < MostRounds && !isSettled; round++)
        {
            isSettled = true;
            Array.Resize(ref push, point.Length);
            for (var j = 0; j < Halfspaces.Count; j++)
            {
                var normal = Halfspaces[j].Normal;
                normal.CopyTo(push);
                if (!weights.IsEmpty)
                    TensorPrimitives.Multiply(normal, weights, push);
                var change = Math.Max(Halfspaces[j].Excess(point, clearance) / Vec.Dot(push, normal), -multipliers[j]);
                if (!(Math.Abs(change) > Settled * domain.Diameter()))
                    continue;
                (multipliers[j], isSettled) = (multipliers[j] + change, false);
                Vec.Move(shifted, -change, push, shifted);
                OntoSet(shifted, weights, point);
            }
        }
        KeepMargin(point);
    }

    /// <summary>Moves a point of the set off its boundary, if the objective fails there.</summary>
    public void KeepMargin(Span<double> point)
    {
        if (Margin > 0)
            domain.ShiftInward(point, Margin);
    }

    /// <summary>Moves a point of the set to the nearest one whose whole variables are whole, if it has any.</summary>
    public void Round(Span<double> point) => domain.Lattice?.Round(point);

    /// <summary>The whole points one step from a whole point, less those that have been cut away.</summary>
    public IEnumerable<double[]> Neighbors(double[] point) =>
        domain.Lattice?.Neighbors(point).Where(neighbor => !Excludes(neighbor)) ?? [];

    private void OntoSet(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest)
    {
        if (weights.IsEmpty || !domain.TryProject(point, weights, nearest))
            domain.Project(point, nearest);
    }
}

/// <summary>
/// The points with ⟨normal, x⟩ ≤ offset. Up to the safe offset, the objective has been seen to answer.
/// </summary>
internal sealed record Halfspace(double[] Normal, double Offset, double SafeOffset)
{
    /// <summary>How far a point is outside. With a clearance, it has to keep that far from the safe offset.</summary>
    public double Excess(ReadOnlySpan<double> point, double clearance = 0) =>
        Vec.Dot(Normal, point) - (clearance > 0 ? SafeOffset - clearance : Offset);
}
