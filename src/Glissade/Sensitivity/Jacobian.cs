using Glissade.Numerics;

namespace Glissade.Sensitivity;

/// <summary>
/// The slopes of a fit at its answer, by Gram–Schmidt with pivoting. Those that stand clear of their errors are kept,
/// with orthogonal changes in the residuals, so that (JᵀJ)⁻¹ is a sum over them.
/// </summary>
/// <param name="space">Where the answer can move.</param>
/// <param name="residuals">Those at the answer.</param>
/// <param name="clearance">A slope is resolved at so many times its error.</param>
internal sealed class Jacobian(TangentSpace space, double[] residuals, double clearance)
{
    public TangentSpace Space => space;

    public double[] Residuals => residuals;

    /// <summary>How far the calls behind it went, as a share of a slope's step.</summary>
    public double Reach { get; init; } = 1;

    /// <summary>The limits on outputs that the answer rests on.</summary>
    public required int[] Limits { get; init; }

    public List<Slope> Resolved { get; } = [];

    /// <summary>Every measurement of a direction in which the residuals were not seen to change.</summary>
    public List<Slope> Unresolved { get; set; } = [];

    /// <summary>Takes in some slopes, and returns what is left of those that add no clear direction.</summary>
    public List<Slope> Add(IEnumerable<Slope> slopes)
    {
        List<Slope> rest = [.. slopes];
        rest.ForEach(slope => Resolved.ForEach(slope.Orthogonalize));
        while (rest.Where(slope => slope.Length > clearance * slope.Error).MaxBy(slope => slope.Length) is { } next)
        {
            rest.Remove(next);
            rest.ForEach(slope => slope.Orthogonalize(next));
            Resolved.Add(next);
        }
        return rest;
    }

    public bool Moves(int variable) => Resolved.Concat(Unresolved).Any(slope => space.Moves(slope.Step, variable));

    /// <summary>Whether a quantity changes in an unresolved direction, beyond what errors can explain.</summary>
    /// <param name="change">Its change along a slope.</param>
    public bool LeavesOpen(Func<Slope, double> change)
    {
        var deviation = Vec.Norm([.. Resolved.Select(slope => change(slope) / slope.Length)]);
        return Unresolved.Exists(slope => Math.Abs(change(slope)) > slope.Tilt * deviation);
    }
}
