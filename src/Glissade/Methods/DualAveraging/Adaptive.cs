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
    // The first step is tried so often, each time this many times shorter, until it does not surely rise.
    private const int FirstStepTrials = 6;
    private const double FirstStepShrinkage = 3;

    // Each sketch that is out makes the others a step older by the time they are used.
    private const int MostSketchesOut = 12;

    // A sketch in less than this share of a batch would add more noise to the steps than it is worth.
    private const double LeastRoom = 0.2;

    /// <inheritdoc/>
    public override string Name => "adaptive";

    internal override IEnumerable<Probes> Steps(Leg leg) =>
        IntegerSearch.Around(leg, part => Limited.Around(part, Descend, PrimalDual.Steps));

    private static IEnumerable<Probes> Descend(Leg leg)
    {
        if (leg.Context.Options.Tolerance is not null && leg.Domain.IsPlain)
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
        var (scheduler, sketchesOut) = (leg.Scheduler, 0);
        foreach (var probes in leg.Overlap(OwnSteps(), FurtherStep))
            yield return probes;
        if (jumps is not { HasFoundJumps: true })
            yield break;
        leg.Context.Note("The objective jumps within a scenario, so adaptive smooths it over wide probes.");
        var rest = leg with { Start = [.. leg.Noise.IsExact ? iterates.X : checkpoint.Point], Random = leg.Random[-3] };
        foreach (var probes in Slide(rest, CentralInterval.ForJumps(rest), AdaptiveParameters.Wide))
            yield return probes;

        IEnumerable<Probes> OwnSteps()
        {
            while (!interval.IsFlat)
            {
                foreach (var probes in jumps?.At(iterates.X, interval.Gamma) ?? [])
                    yield return probes;
                if (jumps is { HasFoundJumps: true })
                    break;
                if (!leg.Noise.IsExact && checkpoint.IsDue)
                {
                    foreach (var probes in checkpoint.Check([.. iterates.X]))
                        yield return probes;
                    if (checkpoint.HasLost)
                        iterates.ReturnTo(checkpoint.Point);
                }
                foreach (var probes in Step(sketch))
                    yield return probes;
            }
        }

        // A sketch that ran over into the next batch would leave every later one a step behind.
        IEnumerable<Probes> FurtherStep()
        {
            var width = scheduler.Width!.Value;
            var calls = width - (leg.Context.Options.Asynchronous ? 0 : (int)scheduler.Pending);
            calls = (int)Math.Min(calls, leg.Remaining / GradientSketch.FewestBatchesLeft);
            var isWorthIt = iterates.HasMoved && sketchesOut < MostSketchesOut && calls >= LeastRoom * width;
            return isWorthIt ? Step(sketch.Twin(calls)) : [];
        }

        IEnumerable<Probes> Step(GradientSketch own)
        {
            interval.Extent = iterates.Extent;
            metric.Follow(iterates.X);
            sketchesOut++;
            var total = scheduler.IsWide ? iterates.Total.ToArray() : null;
            yield return own.Ask(iterates.Z);
            sketchesOut--;
            if (!own.Read())
            {
                iterates.Retreat();
                yield break;
            }
            var isFirst = !iterates.HasMoved && own.Variance > 0;
            foreach (var probes in isFirst ? FitFirstStep(leg, iterates, own, interval) : [])
                yield return probes;
            iterates.Step(own.Gradient, own.Variance, total, sketchesOut);
            leg.Advance(iterates.X, own.Value);
        }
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
            if (trial.Values[0] <= sketch.Value + Significance.Sure * interval.Noise)
                yield break;
        }
    }
}
