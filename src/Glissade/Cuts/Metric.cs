using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Cuts;

/// <summary>The norm in which a proximal step is kept short, on the set's affine hull. This one is Euclidean.</summary>
internal class Metric(Domain domain)
{
    /// <summary>The length of a whitened vector: one in coordinates where the norm is Euclidean.</summary>
    public virtual int Size => domain.Dimension;

    public virtual void Whiten(ReadOnlySpan<double> gradient, Span<double> whitened)
    {
        gradient.CopyTo(whitened);
        domain.KeepInHull(whitened);
    }

    public virtual void Color(ReadOnlySpan<double> whitened, Span<double> step) => Whiten(whitened, step);

    public virtual double Length(ReadOnlySpan<double> step) => Vec.Norm(step);
}
