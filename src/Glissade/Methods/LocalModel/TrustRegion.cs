using Glissade.Integers;
using Glissade.Methods.LocalModel;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// For up to a few dozen variables, exact or noisy: steps to the minimum of a local model, within a region where the
/// model is trusted. The model is a Gaussian process fitted to the calls nearby, which also predicts each limited
/// output. It hands over to <see cref="Adaptive"/> beyond 100 variables.
/// </summary>
public sealed class TrustRegion : Method
{
    // A model of more would have too few samples for even a slope.
    internal const int MostVariables = 100;

    /// <inheritdoc/>
    public override string Name => "trust-region";

    internal override bool ModelsResiduals => true;

    internal override IEnumerable<Probes> Steps(Leg leg)
    {
        if (leg.Domain.AffineDimension > MostVariables)
        {
            leg.Context.MethodName = new Adaptive().Name;
            leg.Context.Note("trust-region takes at most 100 variables, so adaptive ran in its place.");
            return new Adaptive().Steps(leg);
        }
        return leg.Noise.IsExact ? Descend(leg).Concat(Finish(leg))
            : leg.Domain.Lattice is { IsMixed: false } lattice ? new IntegerSearch(leg, lattice, Descend).After(Smooth)
            : Smooth(leg);
    }

    /// <summary>The form for noise, which also sees through the steps of an exact objective.</summary>
    internal static IEnumerable<Probes> Smooth(Leg leg) => new RegressionSearch(leg).Steps();

    /// <summary>A model may miss a better whole neighbour, so all are called before a search ends.</summary>
    internal static IEnumerable<Probes> Finish(Leg leg) =>
        leg.Noise.IsExact && leg.Domain.Lattice is { } lattice ? new IntegerSearch(leg, lattice, Descend).Finish() : [];

    private static IEnumerable<Probes> Descend(Leg leg) => new InterpolationSearch(leg).Steps();
}
