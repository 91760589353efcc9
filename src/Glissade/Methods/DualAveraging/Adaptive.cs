using Glissade.Constraints;
using Glissade.Integers;
using Glissade.Methods.DualAveraging;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// For noisy objectives and many variables: conditional gradient sliding that measures its own constants. It takes a
/// few random slopes an iteration, and needs memory in proportion to d.
/// </summary>
public sealed class Adaptive : Method
{
    // The first step is tried so often, each time this many times shorter, until it rises by at most so many errors.
    private const int FirstStepTrials = 6;
    private const double FirstStepShrinkage = 3, ToleratedErrors = 3;

    /// <inheritdoc/>
    public override string Name => "adaptive";

    internal override IEnumerable<Probes> Steps(Leg leg) =>
        IntegerSearch.Around(leg, part => PrimalDual.Around(part, Descend));

    private static IEnumerable<Probes> Descend(Leg leg)
    {
        if (leg.Context.Options.Tolerance is not null && leg.Context.CanBound)
            leg.Context.Note("The tolerance has no effect: adaptive gives no bound on the gap.");
        return (Relaxation.NeedsWideProbes(leg) ? Noise.Independent : leg.Noise.Kind) switch
        {
            Noise.Independent => Slide(leg, CentralInterval.ForNoise(leg), AdaptiveParameters.Wide),
            Noise.Seeded => Slide(leg, new ForwardInterval(leg), AdaptiveParameters.Scenarios),
            _ => Slide(leg, new ForwardInterval(leg), AdaptiveParameters.Exact),
        };
    }

    internal static IEnumerable<Probes> Slide(Leg leg, DifferenceInterval interval, AdaptiveParameters parameters)
    {
        foreach (var probes in interval.Prepare())
            yield return probes;

        var metric = new DiagonalMetric(leg.Domain, leg.Region);
        var iterates = new Iterates(leg, metric, parameters);
        var sketch = new GradientSketch(leg, metric, interval, parameters);
        var checkpoint = new Checkpoint(leg);
        var jumps = interval.IsCentral ? null : new JumpTest(leg);
        while (!interval.IsFlat)
        {
            foreach (var probes in jumps?.At(iterates.X, interval.Gamma) ?? [])
                yield return probes;
            if (jumps is { HasFoundJumps: true })
                break;
            if (!leg.Noise.IsExact && checkpoint.IsDue)
            {
                foreach (var probes in checkpoint.Check(iterates.X))
                    yield return probes;
                if (checkpoint.HasLost)
                    iterates.ReturnTo(checkpoint.Point);
            }
            interval.Extent = iterates.Extent;
            metric.Follow(iterates.X);
            yield return sketch.Ask(iterates.Z);
            if (!sketch.Read())
            {
                iterates.Retreat();
                continue;
            }
            foreach (var probes in !iterates.HasMoved && sketch.Variance > 0
                ? FitFirstStep(leg, iterates, sketch, interval) : [])
                yield return probes;
            iterates.Step(sketch.Gradient, sketch.Variance);
            leg.Advance(iterates.X, sketch.Value);
        }
        if (jumps is not { HasFoundJumps: true })
            yield break;
        leg.Context.Note("The objective jumps within a scenario, so adaptive smooths it over wide probes.");
        var rest = leg with { Start = [.. leg.Noise.IsExact ? iterates.X : checkpoint.Point], Random = leg.Random[-3] };
        foreach (var probes in Slide(rest, CentralInterval.ForJumps(rest), AdaptiveParameters.Wide))
            yield return probes;
    }

    /// <summary>The optimum may be very near for the size of the set: shrinks the radius until a step helps.</summary>
    private static IEnumerable<Probes> FitFirstStep(
        Leg leg, Iterates iterates, GradientSketch sketch, DifferenceInterval interval)
    {
        var trial = new Points(leg.Domain.Dimension);
        var point = new double[leg.Domain.Dimension];
        for (var attempt = 0; attempt < FirstStepTrials; attempt++, iterates.Radius /= FirstStepShrinkage)
        {
            var length = iterates.Radius * Math.Sqrt(sketch.Coverage) / 2;
            Vec.Move(iterates.X, -length / Vec.Norm(sketch.Gradient), sketch.Gradient, point);
            leg.Region.Project(point);
            yield return trial.Clear().Add(point, sketch.Seed);
            if (trial.Values[0] <= sketch.Value + ToleratedErrors * interval.Noise)
                yield break;
        }
    }
}
