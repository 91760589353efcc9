namespace Glissade;

/// <summary>What <see cref="Auto"/> finds out about the noise beyond its kind at the start.</summary>
internal static class Listening
{
    // Shares of the change in value since the start. Below the first, noise does a bundle no more harm than rounding
    // does. Below the second, it is no reason to begin again.
    private const double Faint = 1e-3, Negligible = 1e-5;

    /// <summary>Sets <see cref="Run.HasFaintNoise"/>. Two calls show most noise to be loud.</summary>
    public static IEnumerable<Probes> MeasureLevel(Run run)
    {
        var points = new Points(run.Domain.Dimension);
        for (var repeats = 2; repeats <= 4; repeats += 2)
        {
            var random = run.Random[-7][repeats];
            yield return Repeat(points, Opening.Wander(run, 0.2, random), repeats, random);
            if (Tally.Of(points.Values) is not { Count: > 1 } values || Exceeds(Faint, values, run))
                yield break;
        }
        run.HasFaintNoise = true;
    }

    /// <summary>
    /// Passes on the probes of a run that seemed exact, and ends early if it is not: a simulation may be random in only
    /// a part of the set. It listens at the answer whenever the calls have doubled, and at the end.
    /// </summary>
    public static IEnumerable<Probes> WhileExact(Run run, IEnumerable<Probes> steps)
    {
        var due = 50L;
        foreach (var probes in steps)
        {
            yield return probes;
            if (run.Evaluations < due || run.Iterations == 0)
                continue;
            due = 2 * run.Evaluations;
            foreach (var again in Listen(run))
                yield return again;
            if (run.Noise != Noise.None)
                yield break;
        }
        foreach (var again in Listen(run))
            yield return again;
    }

    private static IEnumerable<Probes> Listen(Run run)
    {
        var (points, random) = (new Points(run.Domain.Dimension), run.Random[-8][run.Evaluations]);
        yield return Repeat(points, run.Answer, 2, random);
        if (Tally.Of(points.Values) is not { Varies: true } values || !Exceeds(Negligible, values, run))
            yield break;
        var first = points.Values[0];
        yield return points.Clear().Add(run.Answer, random[0].Seed);
        (run.Noise, run.LowerBound) = (points.Values[0] == first ? Noise.Seeded : Noise.Independent, null);
        run.Note("The objective seemed exact at the start, but is noisy elsewhere, so the search began again.");
    }

    private static bool Exceeds(double share, Tally values, Run run) =>
        Math.Sqrt(values.Variance) > share * Math.Abs(values.Mean - run.StartValue);

    private static Points Repeat(Points points, double[] point, int times, RandomKey random)
    {
        points.Clear();
        for (var i = 0; i < times; i++)
            points.Add(point, random[i].Seed);
        return points;
    }
}
