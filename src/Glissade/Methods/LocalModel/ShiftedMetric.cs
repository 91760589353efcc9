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
        double[][] vectors = [.. Enumerable.Range(0, region.Size).Select(k => hessian.Vector(k).ToArray())];
        (axes, duals) = (Rows.Product(vectors, region.Axes), Rows.Product(vectors, region.Duals));
        var least = Math.Min(hessian.Values.Min(), 0);
        curvatures = Array.ConvertAll(hessian.Values, value => value - least);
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
