using System.Numerics.Tensors;
using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The loss of r + Jd after a step d. Squares give the Gauss–Newton model. The other losses are the largest λᵀ(r + Jd)
/// over a polytope of multipliers λ, whose corners are their planes (Fletcher, 1987, section 14.4).
/// </summary>
/// <param name="model">Is told the multipliers.</param>
/// <param name="residuals">r.</param>
/// <param name="slopes">J, with a row for each coordinate.</param>
internal sealed class LossLinearization(ResidualModel model, double[] residuals, double[][] slopes) : Linearization([])
{
    public override SymmetricMatrix? Curvature => HasKinks
        ? null
        : field ??= SymmetricMatrix.Of(slopes.Length, (i, j) => 2 * Vec.Dot(slopes[i], slopes[j]));

    public override bool HasKinks => model.Fit.Loss != Loss.Squared;

    /// <summary>A shift that made all of it convex would swamp the weak directions.</summary>
    public override SymmetricMatrix ForStep(SymmetricMatrix hessian) =>
        double.IsFinite(hessian.Trace) ? SymmetricMatrix.Of(hessian.Decompose(), Math.Abs) : hessian;

    public override (double[] Slope, double Level) PlaneAt(double[] step)
    {
        var multipliers = model.Fit.Subgradient(HasKinks ? After(step) : residuals);
        var level = HasKinks ? Vec.Dot(multipliers, residuals) - model.Fit.LossOf(residuals) : 0;
        return (Rows.Multiply(slopes, multipliers), level);
    }

    public override void SetMultipliers(double[] step, IEnumerable<(double[] At, double Weight)> planes)
    {
        var multipliers = new double[residuals.Length];
        foreach (var (at, weight) in HasKinks ? planes : [(step, 1)])
            Vec.Move(multipliers, weight, model.Fit.Subgradient(After(at)), multipliers);
        model.Multipliers = multipliers;
    }

    private double[] After(double[] step)
    {
        var after = Rows.Combine(slopes, step);
        TensorPrimitives.Add(after, residuals, after);
        return after;
    }
}
