namespace Glissade;

/// <summary>
/// An affine function, height + ⟨normal, x − anchor⟩: either a plane below the objective, or a wall, which is at most
/// zero on the set.
/// </summary>
internal sealed class Cut(double[] anchor, double height, double[] normal, bool isPlane)
{
    public double[] Anchor => anchor;

    public double Height => height;

    public double[] Normal => normal;

    public bool IsPlane => isPlane;

    /// <summary>How far the normal seems to be from a true subgradient.</summary>
    public double Error { get; init; }

    /// <summary>How far it can be, if the objective is convex.</summary>
    public double WorstError { get; init; }

    /// <summary>What the model takes the cut to be at its centre, less the objective there for a plane. At most 0.</summary>
    public double Level { get; set; }

    public long LastUsed { get; set; }

    public static Cut Wall(ReadOnlySpan<double> through, ReadOnlySpan<double> normal) =>
        new(through.ToArray(), 0, normal.ToArray(), isPlane: false);

    public double At(ReadOnlySpan<double> x)
    {
        Span<double> offset = x.Length <= 4096 ? stackalloc double[x.Length] : new double[x.Length];
        Vec.Subtract(x, anchor, offset);
        return height + Vec.Dot(normal, offset);
    }
}
