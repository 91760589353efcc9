namespace Glissade;

/// <summary>
/// For noisy objectives and many variables: conditional gradient sliding that measures its own constants. It takes a
/// few random slopes an iteration, and needs memory in proportion to d.
/// </summary>
public sealed class Adaptive : Method
{
    /// <inheritdoc/>
    public override string Name => "adaptive";

    internal override IEnumerable<Probes> Steps(Run run)
    {
        if (run.Options.Tolerance is not null)
            run.Note("The tolerance has no effect: adaptive gives no bound on the gap.");
        var fence = new Fence(run);
        return fence.Watch(run.Noise switch
        {
            Noise.Independent => Slide(run, fence, run.Start, CentralSpacing.ForNoise(run), Pace.Wide),
            Noise.Seeded => Slide(run, fence, run.Start, new ForwardSpacing(run), Pace.Scenarios),
            _ => Slide(run, fence, run.Start, new ForwardSpacing(run), Pace.Exact),
        });
    }

    internal static IEnumerable<Probes> Slide(Run run, Fence fence, double[] start, Spacing spacing, Pace pace)
    {
        foreach (var probes in spacing.Prepare())
            yield return probes;

        var emphasis = new Emphasis(run.Domain, fence);
        var iterates = new Iterates(run.Domain, emphasis, pace, start);
        var sketch = new Sketch(run, fence, emphasis, spacing, pace);
        while (!spacing.IsFlat)
        {
            emphasis.Follow(iterates.X);
            foreach (var probes in fence.IsUp && spacing is ForwardSpacing ? TestTheGround(run, fence, iterates) : [])
                yield return probes;
            yield return sketch.Ask(iterates.Z);
            if (!sketch.Read())
            {
                iterates.Retreat();
                continue;
            }
            var isFirst = !iterates.HasMoved && sketch.Variance > 0;
            foreach (var probes in isFirst ? FitFirstStep(run, iterates, sketch, spacing) : [])
                yield return probes;
            iterates.Step(sketch.Gradient, sketch.Variance);
            run.Advance(iterates.X, sketch.Value);
        }
    }

    /// <summary>Close probes all fail together, so near a fence single calls go ahead of them.</summary>
    private static IEnumerable<Probes> TestTheGround(Run run, Fence fence, Iterates iterates)
    {
        var trial = new Points(run.Domain.Dimension);
        for (var attempt = 0; attempt < 10; attempt++)
        {
            iterates.KeepInside(fence);
            yield return trial.Clear().Add(iterates.Z, run.Random[0][run.Evaluations].Seed);
            if (!double.IsNaN(trial.Values[0]))
                yield break;
            if (attempt == 0)
                yield return fence.Explore(iterates.X, iterates.Radius / 2);
            else if (attempt >= 4)
                iterates.Retreat();
        }
    }

    /// <summary>The optimum may be very near for the size of the set: shrinks the radius until a step helps.</summary>
    private static IEnumerable<Probes> FitFirstStep(Run run, Iterates iterates, Sketch sketch, Spacing spacing)
    {
        var trial = new Points(run.Domain.Dimension);
        var point = new double[run.Domain.Dimension];
        for (var attempt = 0; attempt < 6; attempt++, iterates.Radius /= 3)
        {
            var length = 0.5 * iterates.Radius * Math.Sqrt(sketch.Coverage);
            Vec.Move(iterates.X, -length / Vec.Norm(sketch.Gradient), sketch.Gradient, point);
            run.Domain.Project(point, point);
            yield return trial.Clear().Add(point, sketch.Seed);
            if (trial.Values[0] <= sketch.Value + 3 * spacing.Noise)
                yield break;
        }
    }
}
