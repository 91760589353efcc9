using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The objective after a step from a point, were its responses linear: the highest of some planes, plus a quadratic.
/// This one is a single plane.
/// </summary>
internal class Linearization(double[] gradient)
{
    /// <summary>The Hessian of that quadratic, if there is one.</summary>
    public virtual SymmetricMatrix? Curvature => null;

    public virtual bool HasKinks => false;

    /// <summary>The Hessian that a step should use in place of the Lagrangian's.</summary>
    public virtual SymmetricMatrix ForStep(SymmetricMatrix hessian) => hessian;

    /// <summary>The plane that is highest after a step, with its level before, above that of the objective.</summary>
    public virtual (double[] Slope, double Level) PlaneAt(double[] step) => (gradient, 0);

    /// <summary>Takes in the best step, and the steps whose planes hold it there, each with its weight.</summary>
    public virtual void SetMultipliers(double[] step, IEnumerable<(double[] At, double Weight)> planes)
    {
    }
}
