using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// A weight for each variable. On a simplex or an L1 ball few variables can be large at once, and those get longer
/// steps and more of the probing, much as in entropic mirror descent. On other sets every weight is 1.
/// </summary>
internal sealed class DiagonalMetric
{
    // The weight that a variable at rest keeps, next to a mean of 1 for the part that follows its size.
    private const double Floor = 1.5;

    // A set is like a box if its diameter is this share of its bounds' diagonal. A variable rests on a bound if the
    // centre is nearer to it than to the other by more than rounding.
    private const double BoxLike = 0.9, Asymmetry = 0.99;

    private readonly FeasibleRegion region;
    private readonly double[] weights, widths, scratch;

    // The value that each variable takes when it is unused; null for a set that is not sparse.
    private readonly double[]? rest;

    public DiagonalMetric(Domain domain, FeasibleRegion region)
    {
        this.region = region;
        weights = Numbers.Repeat(1, domain.Dimension);
        widths = [.. weights];
        scratch = new double[domain.Dimension];
        var isLikeABox = domain.Diameter() > BoxLike * Vec.Distance(domain.Lower, domain.Upper);
        if (isLikeABox || !domain.TryProject(domain.Center, weights, scratch))
            return;
        rest = domain.Center.ToArray();
        for (var i = 0; i < rest.Length; i++)
        {
            double below = rest[i] - domain.Lower[i], above = domain.Upper[i] - rest[i];
            rest[i] =
                below < Asymmetry * above ? domain.Lower[i] : above < Asymmetry * below ? domain.Upper[i] : rest[i];
        }
    }

    public bool IsEven => rest is null;

    /// <summary>How far to probe along each variable: the fourth root of its weight.</summary>
    public ReadOnlySpan<double> Widths => widths;

    public void Follow(ReadOnlySpan<double> point)
    {
        if (rest is null)
            return;
        Vec.Subtract(point, rest, scratch);
        if (Vec.Norm1(scratch) is not (> 0 and var total))
            return;
        var scale = weights.Length / total;
        for (var i = 0; i < weights.Length; i++)
            weights[i] = (scale * Math.Abs(scratch[i]) + Floor) / (1 + Floor);
        TensorPrimitives.Sqrt(weights, widths);
        TensorPrimitives.Sqrt(widths, widths);
    }

    /// <summary>The point of the set that minimises step · ⟨gradient, u⟩ + ½ Σ (uᵢ − fromᵢ)²/wᵢ.</summary>
    public void ProximalStep(ReadOnlySpan<double> from, double step, ReadOnlySpan<double> gradient, Span<double> to)
    {
        TensorPrimitives.Multiply(gradient, weights, to);
        Vec.Move(from, -step, to, to);
        region.Project(to, IsEven ? [] : weights);
    }

    public double Distance(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        Vec.Subtract(to, from, scratch);
        TensorPrimitives.Divide(scratch, widths, scratch);
        TensorPrimitives.Divide(scratch, widths, scratch);
        return Vec.Norm(scratch);
    }

    public double SquaredLength(ReadOnlySpan<double> gradient)
    {
        TensorPrimitives.Multiply(gradient, weights, scratch);
        return Vec.Dot(scratch, gradient);
    }
}
