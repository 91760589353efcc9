using Glissade.Failures;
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
    /// <inheritdoc/>
    public override string Name => "adaptive";

    internal override IEnumerable<Probes> Steps(SolverContext context)
    {
        if (context.Options.Tolerance is not null)
            context.Note("The tolerance has no effect: adaptive gives no bound on the gap.");
        var constraints = new HiddenConstraints(context);
        return constraints.Watch(context.Noise switch
        {
            Noise.Independent => Slide(context, constraints, context.Start, CentralInterval.ForNoise(context), AdaptiveParameters.Wide),
            Noise.Seeded => Slide(context, constraints, context.Start, new ForwardInterval(context), AdaptiveParameters.Scenarios),
            _ => Slide(context, constraints, context.Start, new ForwardInterval(context), AdaptiveParameters.Exact),
        });
    }

    internal static IEnumerable<Probes> Slide(SolverContext context, HiddenConstraints constraints, double[] start, DifferenceInterval interval, AdaptiveParameters parameters)
    {
        foreach (var probes in interval.Prepare())
            yield return probes;

        var metric = new DiagonalMetric(context.Domain, constraints);
        var iterates = new Iterates(context.Domain, metric, parameters, start);
        var sketch = new GradientSketch(context, constraints, metric, interval, parameters);
        while (!interval.IsFlat)
        {
            metric.Follow(iterates.X);
            foreach (var probes in constraints.IsUp && interval is ForwardInterval ? TestTheGround(context, constraints, iterates) : [])
                yield return probes;
            yield return sketch.Ask(iterates.Z);
            if (!sketch.Read())
            {
                iterates.Retreat();
                continue;
            }
            var isFirst = !iterates.HasMoved && sketch.Variance > 0;
            foreach (var probes in isFirst ? FitFirstStep(context, iterates, sketch, interval) : [])
                yield return probes;
            iterates.Step(sketch.Gradient, sketch.Variance);
            context.Advance(iterates.X, sketch.Value);
        }
    }

    /// <summary>Close probes all fail together, so near a fence single calls go ahead of them.</summary>
    private static IEnumerable<Probes> TestTheGround(SolverContext context, HiddenConstraints constraints, Iterates iterates)
    {
        var trial = new Points(context.Domain.Dimension);
        for (var attempt = 0; attempt < 10; attempt++)
        {
            iterates.KeepInside(constraints);
            yield return trial.Clear().Add(iterates.Z, context.Random[0][context.Evaluations].Seed);
            if (!double.IsNaN(trial.Values[0]))
                yield break;
            if (attempt == 0)
                yield return constraints.Explore(iterates.X, iterates.Radius / 2);
            else if (attempt >= 4)
                iterates.Retreat();
        }
    }

    /// <summary>The optimum may be very near for the size of the set: shrinks the radius until a step helps.</summary>
    private static IEnumerable<Probes> FitFirstStep(SolverContext context, Iterates iterates, GradientSketch sketch, DifferenceInterval interval)
    {
        var trial = new Points(context.Domain.Dimension);
        var point = new double[context.Domain.Dimension];
        for (var attempt = 0; attempt < 6; attempt++, iterates.Radius /= 3)
        {
            var length = 0.5 * iterates.Radius * Math.Sqrt(sketch.Coverage);
            Vec.Move(iterates.X, -length / Vec.Norm(sketch.Gradient), sketch.Gradient, point);
            context.Domain.Project(point, point);
            yield return trial.Clear().Add(point, sketch.Seed);
            if (trial.Values[0] <= sketch.Value + 3 * interval.Noise)
                yield break;
        }
    }
}
