using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Cuts;

/// <summary>
/// An affine function, height + ⟨normal, x − anchor⟩: a plane below the objective, or one that is at most zero
/// wherever a step may go.
/// </summary>
internal sealed class Cut(double[] anchor, double height, double[] normal, CutKind kind)
{
    public double[] Anchor => anchor;

    public double Height => height;

    public double[] Normal => normal;

    public CutKind Kind => kind;

    public bool IsPlane => kind == CutKind.Plane;

    /// <summary>How far the normal seems to be from a true subgradient.</summary>
    public double Error { get; init; }

    /// <summary>How far it can be, if the objective is convex.</summary>
    public double WorstError { get; init; }

    /// <summary>Whether the values that it was measured from curve downwards.</summary>
    public bool IsConcave { get; init; }

    /// <summary>What the model takes it to be at the centre, less the objective for a plane. At most 0.</summary>
    public double Level { get; set; }

    public long LastUsed { get; set; }

    /// <summary>The face of a rule, with its level at a centre.</summary>
    public static Cut Of(Tangent tangent, ReadOnlySpan<double> center) =>
        new(tangent.Point, tangent.Excess, tangent.Normal, CutKind.Hidden) { Level = tangent.At(center) };

    public double At(ReadOnlySpan<double> x)
    {
        Span<double> offset = x.Length <= 4096 ? stackalloc double[x.Length] : new double[x.Length];
        Vec.Subtract(x, anchor, offset);
        return height + Vec.Dot(normal, offset);
    }
}

internal enum CutKind
{
    Plane,

    /// <summary>It supports the set, and holds for ever.</summary>
    Face,

    /// <summary>It bounds a failing region or touches a rule, and holds only for one step.</summary>
    Hidden,
}
