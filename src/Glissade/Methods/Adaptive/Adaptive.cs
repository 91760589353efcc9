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
        Spacing spacing = run.Noise == Noise.Independent ? new CentralSpacing(run) : new ForwardSpacing(run);
        foreach (var probes in spacing.Prepare())
            yield return probes;

        var pace = Pace.For(run.Noise);
        var emphasis = new Emphasis(run.Domain);
        var iterates = new Iterates(run.Domain, emphasis, pace, run.Start);
        var sketch = new Sketch(run, emphasis, spacing, pace);
        while (!spacing.IsFlat)
        {
            emphasis.Follow(iterates.X);
            yield return sketch.Ask(iterates.Z);
            if (!sketch.Read())
            {
                iterates.Retreat();
                continue;
            }
            if (!iterates.HasMoved && sketch.Variance > 0)
            {
                foreach (var probes in FitFirstStep(run, iterates, sketch, spacing))
                    yield return probes;
            }
            iterates.Step(sketch.Gradient, sketch.Variance);
            run.Advance(iterates.X, sketch.Value);
        }
    }

    /// <summary>The set's size says little about the distance to the optimum: shrink the radius until a step does no harm.</summary>
    private static IEnumerable<Probes> FitFirstStep(Run run, Iterates iterates, Sketch sketch, Spacing spacing)
    {
        var trial = new Points(run.Domain.Dimension);
        var point = new double[run.Domain.Dimension];
        for (var attempt = 0; attempt < 6; attempt++, iterates.Radius /= 3)
        {
            var length = 0.5 * iterates.Radius * Math.Sqrt(sketch.Coverage);
            Vec.Move(run.Start, -length / Vec.Norm(sketch.Gradient), sketch.Gradient, point);
            run.Domain.Project(point, point);
            yield return trial.Clear().Add(point, sketch.Seed);
            if (trial.Values[0] <= sketch.Value + 3 * spacing.Noise)
                yield break;
        }
    }
}
