using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// What every call of a default method, and every answer, passes through. It makes whole variables whole, and keeps the
/// rules. It also moves a point that has left the set back into it, which is the last defence against a fault and never
/// part of a method.
/// </summary>
internal sealed class Guard(SolverContext context)
{
    /// <summary>With this switch of <see cref="AppContext"/> on, as in all tests, such a point is an error.</summary>
    public const string StrictSwitch = "Glissade.StrictGuard";

    private readonly Domain domain = context.Domain;
    private readonly double[] before = new double[context.Domain.Dimension];

    public bool IsStrict { get; init; } = AppContext.TryGetSwitch(StrictSwitch, out var isOn) && isOn;

    /// <summary>Makes a point one that may be called. False if it was one already.</summary>
    public bool Admit(Span<double> point, Placement placement = Placement.Inside)
    {
        var isAstray = !Numbers.AreFinite(point) || (placement == Placement.Inside && domain.Excludes(point));
        if (isAstray)
            Repair(point);
        if (!domain.HasRecurringPoints)
            return isAstray;
        point.CopyTo(before);
        if (placement != Placement.Inside)
            domain.Project(point, point);
        domain.Choices.Round(point);
        context.Region.Snap(point);
        return isAstray || placement != Placement.Inside || Vec.Hash(point) != Vec.Hash(before);
    }

    private void Repair(Span<double> point)
    {
        if (IsStrict)
            throw new InvalidOperationException("A point left the set, or is not finite.");
        if (Numbers.AreFinite(point))
            domain.Project(point, point);
        if (!Numbers.AreFinite(point) || domain.Excludes(point))
            context.Incumbent.Point.CopyTo(point);
    }
}
