using Glissade.Driver;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods;

/// <summary>What <see cref="Auto"/> finds out about the noise beyond its kind at the start.</summary>
internal static class Listening
{
    // Shares of the change in value since the start. Below the first, noise does a bundle no more harm than rounding
    // does. Below the second, it is no reason to begin again.
    private const double Faint = 1e-3, Negligible = 1e-5;

    /// <summary>Sets <see cref="SolverContext.HasFaintNoise"/>. Two calls show most noise to be loud.</summary>
    public static IEnumerable<Probes> MeasureLevel(SolverContext context)
    {
        var points = new Points(context.Domain.Dimension);
        for (var repeats = 2; repeats <= 4; repeats += 2)
        {
            var random = context.Random[-7][repeats];
            yield return Repeat(points, Initialization.Wander(context, 0.2, random), repeats, random);
            if (Moments.Of(points.Values) is not { Count: > 1 } values || Exceeds(Faint, values, context))
                yield break;
        }
        context.HasFaintNoise = true;
    }

    /// <summary>
    /// Passes on the probes of a run that seemed exact, and ends early if it is not: a simulation may be random in only
    /// a part of the set. It listens at the answer whenever the calls have doubled, and at the end.
    /// </summary>
    public static IEnumerable<Probes> WhileExact(SolverContext context, IEnumerable<Probes> steps)
    {
        var due = 50L;
        foreach (var probes in steps)
        {
            yield return probes;
            if (context.Evaluations < due || context.Iterations == 0)
                continue;
            due = 2 * context.Evaluations;
            foreach (var again in Listen(context))
                yield return again;
            if (context.Noise != Noise.None)
                yield break;
        }
        foreach (var again in Listen(context))
            yield return again;
    }

    private static IEnumerable<Probes> Listen(SolverContext context)
    {
        var (points, random) = (new Points(context.Domain.Dimension), context.Random[-8][context.Evaluations]);
        yield return Repeat(points, context.Answer, 2, random);
        if (Moments.Of(points.Values) is not { Varies: true } values || !Exceeds(Negligible, values, context))
            yield break;
        var first = points.Values[0];
        yield return points.Clear().Add(context.Answer, random[0].Seed);
        (context.Noise, context.LowerBound) = (points.Values[0] == first ? Noise.Seeded : Noise.Independent, null);
        context.Note("The objective seemed exact at the start, but is noisy elsewhere, so the search began again.");
    }

    private static bool Exceeds(double share, Moments values, SolverContext context) =>
        Math.Sqrt(values.Variance) > share * Math.Abs(values.Mean - context.StartValue);

    private static Points Repeat(Points points, double[] point, int times, RandomKey random)
    {
        points.Clear();
        for (var i = 0; i < times; i++)
            points.Add(point, random[i].Seed);
        return points;
    }
}
