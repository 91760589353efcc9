using Glissade.Failures;
using Glissade.Methods;
using Glissade.Methods.DualAveraging;
using Glissade.Methods.ProximalBundle;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// For exact objectives, smooth or not: a proximal bundle method. It pays about d calls for each gradient and keeps
/// them as planes below the objective, which also bound the optimum. It needs memory in proportion to d², and hands
/// over to <see cref="Adaptive"/> under noise or beyond 2,000 variables.
/// </summary>
public sealed class Bundle : Method
{
    private const int MostVariables = 2000;

    // The first step of the first descent and of a later one, as shares of the diameter.
    private const double FirstReach = 0.05, LaterReach = 0.01;

    // Polishing ends when the calls have grown by this factor.
    private const int Polishing = 20;

    /// <inheritdoc/>
    public override string Name => "bundle";

    internal override IEnumerable<Probes> Steps(SolverContext context)
    {
        if ((context.Noise == Noise.None || context.HasFaintNoise) && context.Domain.AffineDimension <= MostVariables)
        {
            var constraints = new HiddenConstraints(context);
            return constraints.Watch(Descend(context, constraints));
        }
        var adaptive = new Adaptive();
        context.MethodName = adaptive.Name;
        context.Note("bundle needs an exact objective and at most 2,000 variables, so adaptive ran in its place.");
        return adaptive.Steps(context);
    }

    /// <summary>Descends until it stalls, and again with a fresh model for as long as that helps.</summary>
    private static IEnumerable<Probes> Descend(SolverContext context, HiddenConstraints constraints)
    {
        var resolution = new Resolution(context);
        foreach (var probes in resolution.Measure())
            yield return probes;

        var stencil = new Stencil(context, constraints, resolution);
        var certificate = new Certificate(context, resolution);
        var (best, value) = (context.Start, context.StartValue);
        for (var (attempt, isWorthMore) = (1, true); isWorthMore; attempt++)
        {
            var planes = new CuttingPlaneModel(context.Domain, resolution, best, value);
            var reach = (attempt == 1 ? FirstReach : LaterReach) * context.Domain.Diameter();
            var descent = new Descent(context, constraints, resolution, planes, stencil, reach);
            for (var k = 0L; !descent.HasStalled; k++)
            {
                foreach (var probes in descent.Iterate(context.Random[-4][attempt][k]))
                    yield return probes;
                certificate.Follow(planes, descent);
                context.Advance(planes.Center, planes.Value);
            }
            if (attempt == 1 && planes.All.Count == 0 && planes.Value == value && context.Failures == 0)
            {
                context.Note("The objective showed no slope at any point that was tried.");
                yield break;
            }
            isWorthMore = !resolution.IsCoarse && (attempt == 1 || planes.Value < value - descent.Negligible);
            (best, value) = (planes.Center, planes.Value);
            if (!HasComeFromAfar(context, resolution, planes))
                continue;
            foreach (var probes in resolution.Measure(best, value))
                yield return probes;
            isWorthMore = true;
        }
        foreach (var probes in resolution.IsCoarse ? Polish(context, constraints, best, value, resolution.Noise) : [])
            yield return probes;
    }

    /// <summary>What was negligible at a start far out in a vast set may be all that matters near the origin.</summary>
    private static bool HasComeFromAfar(SolverContext context, Resolution resolution, CuttingPlaneModel planes) =>
        context.Noise == Noise.None && resolution.StartValue - planes.Value > 100 * Math.Abs(planes.Value)
        && Vec.Norm(context.ToUser(resolution.Start)) > 20 * Vec.Norm(context.ToUser(planes.Center));

    /// <summary>Near the optimum coarse values act as noise, and wide probes see more than planes do.</summary>
    private static IEnumerable<Probes> Polish(SolverContext context, HiddenConstraints constraints, double[] start, double value, double noise)
    {
        var end = Polishing * context.Evaluations;
        var parameters = AdaptiveParameters.Wide with { FirstRadius = FirstReach };
        return Adaptive.Slide(context, constraints, start, CentralInterval.ForRounding(context, value, noise), parameters)
            .TakeWhile(_ => context.Evaluations < end);
    }
}
