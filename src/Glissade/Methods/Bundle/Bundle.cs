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

    internal override IEnumerable<Probes> Steps(Run run)
    {
        if ((run.Noise == Noise.None || run.HasFaintNoise) && run.Domain.Freedom <= MostVariables)
        {
            var fence = new Fence(run);
            return fence.Watch(Descend(run, fence));
        }
        var adaptive = new Adaptive();
        run.MethodName = adaptive.Name;
        run.Note("bundle needs an exact objective and at most 2,000 variables, so adaptive ran in its place.");
        return adaptive.Steps(run);
    }

    /// <summary>Descends until it stalls, and again with a fresh model for as long as that helps.</summary>
    private static IEnumerable<Probes> Descend(Run run, Fence fence)
    {
        var resolution = new Resolution(run);
        foreach (var probes in resolution.Measure())
            yield return probes;

        var stencil = new Stencil(run, fence, resolution);
        var certificate = new Certificate(run, resolution);
        var (best, value) = (run.Start, run.StartValue);
        for (var (attempt, isWorthMore) = (1, true); isWorthMore; attempt++)
        {
            var planes = new Planes(run.Domain, resolution, best, value);
            var reach = (attempt == 1 ? FirstReach : LaterReach) * run.Domain.Diameter();
            var descent = new Descent(run, fence, resolution, planes, stencil, reach);
            for (var k = 0L; !descent.HasStalled; k++)
            {
                foreach (var probes in descent.Iterate(run.Random[-4][attempt][k]))
                    yield return probes;
                certificate.Follow(planes, descent);
                run.Advance(planes.Center, planes.Value);
            }
            if (attempt == 1 && planes.All.Count == 0 && planes.Value == value && run.Failures == 0)
            {
                run.Note("The objective showed no slope at any point that was tried.");
                yield break;
            }
            isWorthMore = !resolution.IsCoarse && (attempt == 1 || planes.Value < value - descent.Negligible);
            (best, value) = (planes.Center, planes.Value);
            if (!HasComeFromAfar(run, resolution, planes))
                continue;
            foreach (var probes in resolution.Measure(best, value))
                yield return probes;
            isWorthMore = true;
        }
        foreach (var probes in resolution.IsCoarse ? Polish(run, fence, best, value, resolution.Noise) : [])
            yield return probes;
    }

    /// <summary>What was negligible at a start far out in a vast set may be all that matters near the origin.</summary>
    private static bool HasComeFromAfar(Run run, Resolution resolution, Planes planes) =>
        run.Noise == Noise.None && resolution.StartValue - planes.Value > 100 * Math.Abs(planes.Value)
        && Vec.Norm(run.ToUser(resolution.Start)) > 20 * Vec.Norm(run.ToUser(planes.Center));

    /// <summary>Near the optimum coarse values act as noise, and wide probes see more than planes do.</summary>
    private static IEnumerable<Probes> Polish(Run run, Fence fence, double[] start, double value, double noise)
    {
        var end = Polishing * run.Evaluations;
        var pace = Pace.Wide with { FirstRadius = FirstReach };
        return Adaptive.Slide(run, fence, start, CentralSpacing.ForRounding(run, value, noise), pace)
            .TakeWhile(_ => run.Evaluations < end);
    }
}
