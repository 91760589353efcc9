using System.Numerics.Tensors;
using Glissade.Failures;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// A weight for each variable. On a simplex or an L1 ball few variables can be large at once, and those get longer
/// steps and more of the probing, much as in entropic mirror descent. On other sets every weight is 1.
/// </summary>
internal sealed class DiagonalMetric
{
    // The weight that a variable at rest keeps, next to a mean of 1 for the part that follows its size.
    private const double Floor = 1.5;

    private readonly HiddenConstraints constraints;
    private readonly double[] weights, widths, scratch;

    // The value that each variable takes when it is unused; null for a set that is not sparse.
    private readonly double[]? rest;

    public DiagonalMetric(Domain domain, HiddenConstraints constraints)
    {
        this.constraints = constraints;
        weights = Numbers.Repeat(1, domain.Dimension);
        widths = [.. weights];
        scratch = new double[domain.Dimension];
        var isLikeABox = domain.Diameter() > 0.9 * Vec.Distance(domain.Lower, domain.Upper);
        if (isLikeABox || !domain.TryProject(domain.Center, weights, scratch))
            return;
        rest = domain.Center.ToArray();
        for (var i = 0; i < rest.Length; i++)
        {
            double below = rest[i] - domain.Lower[i], above = domain.Upper[i] - rest[i];
            rest[i] = below < 0.99 * above ? domain.Lower[i] : above < 0.99 * below ? domain.Upper[i] : rest[i];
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
        constraints.Project(to, IsEven ? [] : weights);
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
