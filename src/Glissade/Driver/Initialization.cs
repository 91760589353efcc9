using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>The calls before any method: find a point where the objective answers, and the kind of its noise.</summary>
internal static class Initialization
{
    private const int Attempts = 10;
    private const int Repeats = 2;

    public static IEnumerable<Probes> Steps(SolverContext context)
    {
        foreach (var probes in FindStart(context))
            yield return probes;
        if (context.Noise != Noise.Auto || double.IsNaN(context.StartValue))
            yield break;
        foreach (var probes in FindNoise(context))
            yield return probes;
    }

    private static IEnumerable<Probes> FindStart(SolverContext context)
    {
        var random = context.Random[-1];
        var points = new Points(context.Domain.Dimension);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            // One failure may be chance, so the start gets a second try before other points do.
            var point = attempt < 2 ? context.Start : Wander(context, (double)attempt / Attempts, random[attempt]);
            yield return points.Clear().Add(point, random[attempt].Seed);
            if (double.IsNaN(points.Values[0]))
                continue;
            if (point != context.Start)
                context.Note("The objective failed at the start, so the run began at another point of the set.");
            point.CopyTo(context.Start);
            point.CopyTo(context.Answer);
            context.StartValue = points.Values[0];
            yield break;
        }
    }

    /// <summary>
    /// Repeats a call with one seed, then with others. It does so away from the start, which is often a point such as
    /// zero where every scenario gives the same value.
    /// </summary>
    private static IEnumerable<Probes> FindNoise(SolverContext context)
    {
        var random = context.Random[-2];
        var points = new Points(context.Domain.Dimension);
        for (var attempt = 0; attempt < 3 && context.Noise == Noise.Auto; attempt++)
        {
            var point = attempt < 2 ? Wander(context, 0.1 / (1 + 9 * attempt), random[attempt]) : context.Start;
            points.Clear();
            for (var i = 0; i <= 2 * Repeats; i++)
                points.Add(point, random[attempt][Math.Max(i - Repeats, 0)].Seed);
            yield return points;
            context.Noise = Classify(points.Values);
        }
        if (context.Noise == Noise.Auto)
            context.Noise = Noise.Independent;
    }

    private static Noise Classify(ReadOnlySpan<double> values)
    {
        Moments sameSeed = Moments.Of(values[..(Repeats + 1)]), all = Moments.Of(values);
        if (sameSeed.Count < 2 || all.Count == sameSeed.Count)
            return Noise.Auto;
        return sameSeed.Varies ? Noise.Independent : all.Varies ? Noise.Seeded : Noise.None;
    }

    /// <summary>A point some share of the way from the start to a random point well inside the set.</summary>
    public static double[] Wander(SolverContext context, double share, RandomKey random)
    {
        double[] direction = new double[context.Domain.Dimension], point = new double[context.Domain.Dimension];
        random.FillGaussian(direction);
        context.Domain.MinimizeLinear(direction, point);
        Vec.Blend(point, context.Domain.Center, 0.25, point);
        Vec.Blend(context.Start, point, share, point);
        return point;
    }
}
