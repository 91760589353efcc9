namespace Glissade;

/// <summary>The calls before any method: find a point where the objective answers, and the kind of its noise.</summary>
internal static class Opening
{
    private const int Attempts = 10;
    private const int Repeats = 2;

    public static IEnumerable<Probes> Steps(Run run)
    {
        foreach (var probes in FindStart(run))
            yield return probes;
        if (run.Noise != Noise.Auto || double.IsNaN(run.StartValue))
            yield break;
        foreach (var probes in FindNoise(run))
            yield return probes;
    }

    private static IEnumerable<Probes> FindStart(Run run)
    {
        var random = run.Random[-1];
        var points = new Points(run.Domain.Dimension);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            // One failure may be chance, so the start gets a second try before other points do.
            var point = attempt < 2 ? run.Start : Wander(run, (double)attempt / Attempts, random[attempt]);
            yield return points.Clear().Add(point, random[attempt].Seed);
            if (double.IsNaN(points.Values[0]))
                continue;
            if (point != run.Start)
                run.Note("The objective failed at the start, so the run began at another point of the set.");
            point.CopyTo(run.Start);
            point.CopyTo(run.Answer);
            run.StartValue = points.Values[0];
            yield break;
        }
    }

    /// <summary>
    /// Repeats a call with one seed, then with others. It does so away from the start, which is often a point such as
    /// zero where every scenario gives the same value.
    /// </summary>
    private static IEnumerable<Probes> FindNoise(Run run)
    {
        var random = run.Random[-2];
        var points = new Points(run.Domain.Dimension);
        for (var attempt = 0; attempt < 3 && run.Noise == Noise.Auto; attempt++)
        {
            var point = attempt < 2 ? Wander(run, 0.1 / (1 + 9 * attempt), random[attempt]) : run.Start;
            points.Clear();
            for (var i = 0; i <= 2 * Repeats; i++)
                points.Add(point, random[attempt][Math.Max(i - Repeats, 0)].Seed);
            yield return points;
            run.Noise = Classify(points.Values);
        }
        if (run.Noise == Noise.Auto)
            run.Noise = Noise.Independent;
    }

    private static Noise Classify(ReadOnlySpan<double> values)
    {
        Tally sameSeed = Tally.Of(values[..(Repeats + 1)]), all = Tally.Of(values);
        if (sameSeed.Count < 2 || all.Count == sameSeed.Count)
            return Noise.Auto;
        return sameSeed.Varies ? Noise.Independent : all.Varies ? Noise.Seeded : Noise.None;
    }

    /// <summary>A point some share of the way from the start to a random point well inside the set.</summary>
    public static double[] Wander(Run run, double share, RandomKey random)
    {
        double[] direction = new double[run.Domain.Dimension], point = new double[run.Domain.Dimension];
        random.FillGaussian(direction);
        run.Domain.MinimizeLinear(direction, point);
        Vec.Blend(point, run.Domain.Center, 0.25, point);
        Vec.Blend(run.Start, point, share, point);
        return point;
    }
}
