using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.LocalModel;

/// <summary>The norm of H + λI in local coordinates, where λ is the least that makes it convex, plus a shift.</summary>
internal sealed class ShiftedMetric : Metric
{
    private readonly double[][] axes, duals;
    private readonly double[] curvatures;

    public ShiftedMetric(Domain domain, Ellipsoid region, Eigen hessian) : base(domain)
    {
        (axes, duals, curvatures) = (new double[region.Size][], new double[region.Size][], new double[region.Size]);
        var least = Math.Min(hessian.Values.Min(), 0);
        for (var k = 0; k < region.Size; k++)
        {
            axes[k] = Rows.Combine(region.Axes, hessian.Vector(k));
            duals[k] = Rows.Combine(region.Duals, hessian.Vector(k));
            curvatures[k] = hessian.Values[k] - least;
        }
    }

    public double Shift { get; set; }

    public override int Size => axes.Length;

    public override void Whiten(ReadOnlySpan<double> gradient, Span<double> whitened)
    {
        for (var k = 0; k < Size; k++)
            whitened[k] = Vec.Dot(axes[k], gradient) / Root(k);
    }

    public override void Color(ReadOnlySpan<double> whitened, Span<double> step)
    {
        step.Clear();
        for (var k = 0; k < Size; k++)
            Vec.Move(step, whitened[k] / Root(k), axes[k], step);
    }

    public override double Length(ReadOnlySpan<double> step) =>
        Vec.Norm([.. Rows.Multiply(duals, step).Select((entry, k) => entry * Root(k))]);

    private double Root(int k) => Math.Sqrt(curvatures[k] + Shift);
}
