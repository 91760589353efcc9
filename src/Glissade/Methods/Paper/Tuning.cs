using System.Globalization;
using Glissade.Estimators;
using Glissade.Solving;

namespace Glissade.Methods.Paper;

/// <summary>
/// The parameters of one run of <see cref="ZoScgs"/>: those of the <see cref="Schedule"/> where the constants were
/// given, and from the <see cref="Defaults"/> where they were not.
/// </summary>
internal sealed class Tuning(ZoScgs method, SolverContext context, BatchGradient gradient)
{
    private readonly Defaults defaults = new(context, gradient);
    private readonly double diameter = context.Domain.Diameter(method.Norm);
    private readonly double euclideanDiameter = context.Domain.Diameter();

    /// <summary>N, if the theorem's premises were all given; otherwise the budget ends the run.</summary>
    public long Iterations { get; private set; } = long.MaxValue;

    private bool HasSchedule => method.Smoothness is not null || method.Epsilon is not null;

    private double Lipschitz => method.Lipschitz ?? defaults.Lipschitz;

    private Schedule Schedule => field ??= new(method, gradient.Samples.VarianceFactor, diameter, Lipschitz);

    /// <summary>σ: the root mean square of one sample.</summary>
    private double Sigma => Math.Sqrt(gradient.Samples.VarianceFactor) * Lipschitz;

    public (double Zeta, double Eta, double Beta, long Batch, double Gamma) this[long k]
    {
        get
        {
            var batch = method.Batch.Directions ?? defaults.Batch(k, power: 1);
            var l = HasSchedule ? Schedule.Smoothness : BalancedSmoothness(k, batch);
            if (method.HasTheoryBatch)
                batch = HasSchedule && !context.Options.HasGradient ? Schedule.Batch(k) : Schedule.Batch(k, l, Sigma);
            var gamma = method.Smoothing ?? Schedule.Smoothing ?? defaults.Smoothing(k);
            return (Schedule.Zeta(k), Schedule.Eta(k, l), Schedule.Beta(k, l), batch, gamma);
        }
    }

    /// <summary>The calls that must come before the first iteration.</summary>
    public IEnumerable<Probes> Prepare()
    {
        while (gradient.Affordable < 1)
            yield return Probes.OutOfBudget;
        if (method.Lipschitz is null && (method.Smoothness is null || method.HasTheoryBatch))
        {
            foreach (var probes in defaults.MeasureLipschitz())
                yield return probes;
            context.Note(string.Create(
                CultureInfo.InvariantCulture,
                $"zo-scgs was given no Lipschitz constant, so it estimated {Lipschitz:G3} from a few calls."));
        }
        if (!HasSchedule)
            context.Note("zo-scgs was given neither smoothness nor epsilon, so its steps follow the gradient's size.");
        if (method is { Epsilon: not null, Lipschitz: not null, HasTheoryBatch: true })
            Iterations = Schedule.Iterations;
    }

    /// <summary>
    /// The L at which the two terms of the error bound, L·D² / k² and k·σ² / (L·B), are in balance. With it the error
    /// falls as σ·D / √(k·B), whether or not the objective is smooth.
    /// </summary>
    private double BalancedSmoothness(long k, long batch) =>
        Sigma * (k + 3) * Math.Sqrt((k + 3.0) / batch) / euclideanDiameter;
}
