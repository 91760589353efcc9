using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// The set as a method sees it: the user's, less what breaks a rule and the parts where the objective has been found to
/// fail. It may shrink or grow after any batch.
/// </summary>
/// <param name="domain">The user's set.</param>
/// <param name="allowed">Points that meet the rules: at least one.</param>
internal sealed class FeasibleRegion(Domain domain, IEnumerable<double[]> allowed)
{
    // Dykstra's method stops after so many rounds, or once a round moves less than this share of the diameter.
    private const int MostRounds = 50;
    private const double Settled = 1e-9;

    // The edge of a rule that has no slope is found by so many halvings.
    private const int Halvings = 20;

    // A step that a rule blocks is paired with others, of so many steps at most.
    private const int MostPairedMoves = 40;

    private readonly Restorer? restorer = domain.Rules is { } rules ? new(domain, rules) : null;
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
    /// Moves a point to the nearest one of the set, and about inside the halfspaces (Dykstra's method). Unless some
    /// variable is whole, it then meets the rules too.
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
        if (domain.Lattice is null)
            MeetRules(point, holdsWhole: false, clearance);
    }

    /// <summary>Moves a point of the set off its boundary, if the objective fails there.</summary>
    public void KeepMargin(Span<double> point)
    {
        if (Margin > 0)
            domain.ShiftInward(point, Margin);
    }

    /// <summary>Moves a point of the set to one nearby that may be called: whole, and within the rules.</summary>
    /// <param name="point">The point, which is replaced.</param>
    /// <param name="whole">A point whose whole variables it is to have, if any.</param>
    public void Snap(Span<double> point, double[]? whole = null)
    {
        domain.Lattice?.Round(point);
        if (whole is not null)
            domain.Lattice!.Hold(point, whole);
        MeetRules(point, holdsWhole: whole is not null, clearance: 0);
    }

    /// <summary>Moves a whole point to one nearby that meets the rules. False if none was found.</summary>
    public bool TryMeetRules(double[] point, bool holdsWhole = false) =>
        restorer?.TryRestore(point, holdsWhole) ?? true;

    /// <summary>The point after some moves, with the others giving way to the rules. Null if they cannot.</summary>
    public double[]? Apply(double[] point, IReadOnlyList<Move> moves, double times = 1) =>
        domain.Lattice!.Apply(point, moves, times) is { } moved && TryMeetRules(moved, holdsWhole: true) ? moved : null;

    /// <summary>
    /// The points one step from a whole point, less those that have been cut away. A step that a rule blocks comes with
    /// each other one that makes room for it.
    /// </summary>
    public IEnumerable<double[]> Neighbors(double[] point)
    {
        var moves = domain.Lattice?.Moves(point) ?? [];
        IEnumerable<double[]?> Paired(Move move) => moves.Count > MostPairedMoves
            ? []
            : moves.Where(other => other.Variable != move.Variable)
                .Select(other => domain.Lattice!.Apply(point, [move, other]))
                .Where(moved => moved is not null && domain.Rules!.Allow(moved));
        return moves.SelectMany(move => Apply(point, [move]) is { } moved ? [moved] : Paired(move))
            .OfType<double[]>().Where(neighbor => !Excludes(neighbor));
    }

    private void MeetRules(Span<double> point, bool holdsWhole, double clearance)
    {
        if (restorer is null)
            return;
        double[] restored = [.. point];
        (restorer.TryRestore(restored, holdsWhole, clearance) ? restored : Retreat([.. point], holdsWhole))
            .CopyTo(point);
    }

    /// <summary>Goes from the nearest point that is known to be allowed towards another, as far as it may.</summary>
    private double[] Retreat(double[] point, bool holdsWhole)
    {
        bool IsAlike(double[] other) => domain.Choices.AreSame(other, point)
            && (!holdsWhole || domain.Lattice!.HashOfWhole(other) == domain.Lattice.HashOfWhole(point));
        var from = allowed.MinBy(other => (!IsAlike(other), Vec.Distance(other, point)))!;
        var (last, share) = (from, 0.0);
        for (var (k, stride) = (0, 0.5); k < Halvings; (k, stride) = (k + 1, stride / 2))
        {
            var between = new double[point.Length];
            Vec.Blend(from, point, share + stride, between);
            domain.Choices.Copy(from, between);
            domain.Lattice?.Round(between);
            if (domain.Rules!.Allow(between))
                (last, share) = (between, share + stride);
        }
        return last;
    }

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
