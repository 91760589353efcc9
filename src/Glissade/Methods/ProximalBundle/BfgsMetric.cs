using System.Diagnostics;
using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// The norm ‖s‖² = sᵀHs, where H learns the objective's curvature by BFGS updates. It is kept in factors, H = VᵀV and
/// H⁻¹ = WᵀW, so that it stays positive definite and an update costs O(d²).
/// </summary>
internal sealed class BfgsMetric(Domain domain, double[][] basis) : Metric(domain)
{
    // One pair may flatten or steepen H along its step by no more than this (Powell's damping, both ways).
    private const double MostChange = 10;

    private readonly double[][] v = [.. basis.Select(row => row.ToArray())];
    private readonly double[][] w = [.. basis.Select(row => row.ToArray())];

    public override int Size => v.Length;

    public override void Whiten(ReadOnlySpan<double> gradient, Span<double> whitened) =>
        Multiply(w, gradient, whitened);

    public override void Color(ReadOnlySpan<double> whitened, Span<double> step) => Combine(w, whitened, step);

    public override double Length(ReadOnlySpan<double> step)
    {
        Span<double> whitened = stackalloc double[Size];
        Multiply(v, step, whitened);
        return Vec.Norm(whitened);
    }

    /// <summary>Makes H · step = change, as far as damping allows.</summary>
    public void Update(ReadOnlySpan<double> step, ReadOnlySpan<double> change)
    {
        double[] t = new double[Size], u = new double[Size], row = new double[step.Length];
        Multiply(v, step, t);
        Multiply(w, change, u);
        double tt = Vec.Dot(t, t), tu = Vec.Dot(t, u), damped = Math.Clamp(tu, tt / MostChange, tt * MostChange);
        if (!double.IsNormal(damped))
            return;
        if (damped != tu)
            Vec.Blend(t, u, (damped - tt) / (tu - tt), u);

        // In whitened coordinates the new H is JJᵀ, with J = I + (cu − t)tᵀ/tᵀt. So V becomes JᵀV, and W becomes J⁻¹W.
        var c = Math.Sqrt(tt / damped);
        Vec.Scale(u, c, u);
        Vec.Subtract(u, t, u);
        Combine(v, u, row);
        for (var j = 0; j < Size; j++)
            Vec.Move(v[j], t[j] / tt, row, v[j]);
        Combine(w, t, row);
        for (var j = 0; j < Size; j++)
            Vec.Move(w[j], -u[j] / (c * damped), row, w[j]);
        Debug.Assert(v.Concat(w).All(each => Numbers.AreFinite(each)), "An update keeps the factors finite.");
    }

    private static void Multiply(double[][] rows, ReadOnlySpan<double> x, Span<double> product)
    {
        for (var j = 0; j < rows.Length; j++)
            product[j] = Vec.Dot(rows[j], x);
    }

    private static void Combine(double[][] rows, ReadOnlySpan<double> weights, Span<double> sum)
    {
        sum.Clear();
        for (var j = 0; j < rows.Length; j++)
            Vec.Move(sum, weights[j], rows[j], sum);
    }
}
