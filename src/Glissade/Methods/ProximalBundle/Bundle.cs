using Glissade.Constraints;
using Glissade.Integers;
using Glissade.Methods.DualAveraging;
using Glissade.Methods.ProximalBundle;
using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// For exact objectives with kinks or many variables: a proximal bundle method. It pays about d calls for each gradient
/// and keeps them as planes below the objective, which also bound the optimum. It needs memory in proportion to d²,
/// and hands over to <see cref="Adaptive"/> under more than faint noise, or beyond 2,000 variables.
/// </summary>
public sealed class Bundle : Method
{
    // Its planes and metric then fill about 150 MB.
    private const int MostVariables = 2000;

    // The first step of the first descent and of a later one, as shares of the leg's diameter.
    private const double FirstStep = 0.05, LaterStep = 0.01;

    // Averaging gains slowly, so polishing ends when the calls have grown by this factor.
    private const int PolishingGrowth = 20;

    /// <inheritdoc/>
    public override string Name => "bundle";

    internal override IEnumerable<Probes> Steps(Leg leg)
    {
        var context = leg.Context;
        foreach (var probes in new Replication(context).ConfirmFaint())
            yield return probes;
        var isSuited = Suits(leg) && leg.Domain.AffineDimension <= MostVariables;
        context.MethodName = isSuited ? Name : new Adaptive().Name;
        if (!isSuited)
            context.Note("bundle takes only faint noise and at most 2,000 variables, so adaptive ran in its place.");
        foreach (var probes in isSuited ? Search(leg) : new Adaptive().Steps(leg))
            yield return probes;
    }

    /// <summary>
    /// Whether any noise is too faint to matter. None is where single comparisons decide: among whole numbers, and
    /// beside a limit.
    /// </summary>
    internal static bool Suits(Leg leg) => leg.Noise.IsExact
        || (leg.Domain.Lattice is null && !leg.Context.Ledger.HasViolation && new Replication(leg.Context).IsFaint);

    /// <summary>To one local minimum.</summary>
    internal static IEnumerable<Probes> Search(Leg leg) =>
        IntegerSearch.Around(leg, part => Limited.Around(part, Descend, AugmentedLagrangian.Steps));

    /// <summary>Descends until it stalls, and again with a fresh model for as long as that helps.</summary>
    private static IEnumerable<Probes> Descend(Leg leg)
    {
        var (context, table) = (leg.Context, new DifferenceTable(leg));
        foreach (var probes in table.Measure())
            yield return probes;

        var stencil = new Stencil(context);
        var certificate = new Certificate(leg);
        var isCoarse = false;
        for (var (attempt, isWorthMore) = (1, true); isWorthMore; attempt++)
        {
            var model = new CuttingPlaneModel(leg);
            var firstStep = (attempt == 1 ? FirstStep : LaterStep) * leg.Diameter;
            var descent = new Descent(leg, model, stencil, firstStep, table.Interval);
            var (random, further) = (leg.Random[attempt], 0L);
            var steps = leg.Overlap(Iterate(model, descent, random), () => descent.MeasureFurther(random[--further]));
            foreach (var probes in steps)
                yield return probes;
            isCoarse = leg.Noise.IsCoarse(leg.Domain.Diameter());
            isWorthMore = !isCoarse && model.Value < Math.Min(leg.StartValue, leg.ValueToBeat) - descent.Negligible;
            leg.Predict(model.Value, prospect: leg.StartValue - model.Value);
            leg = leg with { Start = model.Center, StartValue = model.Value };
        }
        foreach (var probes in isCoarse ? Polish(leg with { Random = leg.Random[-1] }) : [])
            yield return probes;

        IEnumerable<Probes> Iterate(CuttingPlaneModel model, Descent descent, RandomKey random)
        {
            for (var k = 0L; !descent.HasStalled; k++)
            {
                foreach (var probes in descent.Iterate(random[k]))
                    yield return probes;
                certificate.Update(model, descent);
                leg.Advance(model.Center, model.Value, isCalled: true);
                leg.Predict(model.Value, prospect: descent.Prospect);
            }
        }
    }

    /// <summary>Near the optimum coarse values act as noise, and wide probes see more than planes do.</summary>
    private static IEnumerable<Probes> Polish(Leg leg)
    {
        var parameters = AdaptiveParameters.Wide with { FirstRadius = FirstStep };
        return leg.Limited((PolishingGrowth - 1) * leg.Context.Evaluations)
            .Within(Adaptive.Slide(leg, CentralInterval.ForRounding(leg), parameters));
    }
}
