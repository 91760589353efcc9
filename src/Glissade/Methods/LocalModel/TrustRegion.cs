using Glissade.Integers;
using Glissade.Methods.LocalModel;
using Glissade.Methods.RareLosses;
using Glissade.Methods.Restarts;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// For up to a few dozen variables, exact or noisy: steps to the minimum of a local model, within a region where the
/// model is trusted. The model is a Gaussian process fitted to the calls nearby, with one more for each limit on an
/// output. It hands over to <see cref="Adaptive"/> beyond 100 variables.
/// </summary>
public sealed class TrustRegion : Method
{
    // A model of more would have too few samples for even a slope.
    private const int MostVariables = 100;

    /// <inheritdoc/>
    public override string Name => "trust-region";

    internal override IEnumerable<Probes> Steps(Leg leg)
    {
        if (leg.Domain.AffineDimension > MostVariables)
        {
            leg.Context.MethodName = new Adaptive().Name;
            leg.Context.Note("trust-region takes at most 100 variables, so adaptive ran in its place.");
            return new Adaptive().Steps(leg);
        }
        return leg.Noise.IsExact
            ? new Multistart(leg, part => Finished(part, Descend(part))) { Smooth = Smooth }.Steps()
            : leg.Domain.Lattice is { IsMixed: false } lattice
            ? new IntegerSearch(leg, lattice, Descend).After(Smooth(leg))
            : new RareLossSearch(leg.Context).Watch(new NoisyMultistart(leg).Steps());
    }

    /// <summary>The form for noise, which sees through the steps of an exact objective.</summary>
    internal static IEnumerable<Probes> Smooth(Leg leg) => new RegressionSearch(leg).Steps();

    /// <summary>
    /// A model may miss a better neighbour among whole numbers, so all are called before the search ends.
    /// </summary>
    internal static IEnumerable<Probes> Finished(Leg leg, IEnumerable<Probes> steps) =>
        leg.Domain.Lattice is { } lattice
        ? steps.Concat(new IntegerSearch(leg, lattice, Descend).Finish())
        : steps;

    private static IEnumerable<Probes> Descend(Leg leg) => new InterpolationSearch(leg).Steps();
}
