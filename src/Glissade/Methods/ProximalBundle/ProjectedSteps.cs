using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.ProximalBundle;

/// <summary>The steps of a stencil that is too wide to fit in the set: each is projected onto it.</summary>
internal sealed class ProjectedSteps(Domain domain, double[][] basis)
{
    // A direction is dropped if less than this of it is new, before and after projection.
    private const double LeastNewAim = 0.01, LeastNewStep = 1e-3;

    // A step goes backwards only if forwards gets less than this share as far, so that the stencil seldom flips.
    private const double ForwardPreference = 0.7;

    private readonly Factorization factors = new(domain.Dimension, basis.Length);
    private readonly List<double[]> steps = [];

    public int Count => factors.Count;

    /// <summary>A step, in units of the spacing.</summary>
    public ReadOnlySpan<double> this[int index] => steps[index];

    /// <summary>Aims each step at right angles to those before, in the sense that the set leaves more room.</summary>
    public void Aim(double[] anchor, double interval, RandomKey random)
    {
        double[] aim = new double[anchor.Length], opposite = new double[anchor.Length];
        factors.Clear();
        for (var j = 0; j < 2 * basis.Length && !factors.IsFull; j++)
        {
            if (j < basis.Length)
                basis[j].CopyTo(aim);
            else
                random[j].FillGaussian(aim);
            domain.KeepInHull(aim);
            factors.Orthogonalize(aim);
            if (Vec.Norm(aim) is not (> LeastNewAim and var norm))
                continue;
            if (steps.Count == Count)
                steps.Add(new double[anchor.Length]);
            if (Progress(1 / norm, steps[Count]) < ForwardPreference * Progress(-1 / norm, opposite))
                opposite.CopyTo(steps[Count]);
            factors.TryAppend(steps[Count], LeastNewStep);
        }

        double Progress(double length, Span<double> step)
        {
            Vec.Move(anchor, length * interval, aim, step);
            domain.Project(step, step);
            Vec.Subtract(step, anchor, step);
            Vec.Scale(step, 1 / interval, step);
            return Math.Abs(Vec.Dot(step, aim));
        }
    }

    /// <summary>The shortest gradient that has these slopes along the steps.</summary>
    public double[] Gradient(Span<double> slopes)
    {
        var gradient = new double[domain.Dimension];
        factors.SolveTransposed(slopes);
        for (var j = 0; j < slopes.Length; j++)
            Vec.Move(gradient, slopes[j], factors[j], gradient);
        return gradient;
    }
}
