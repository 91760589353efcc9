using Glissade.NoiseEstimation;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>The calls before any method: a point where the objective answers, its noise, and the scale.</summary>
internal static class Initialization
{
    // One failure may be chance, so the start gets a second try before other points do.
    private const int Attempts = 10, AttemptsAtStart = 2;

    // Points that are repeated before the method begins. Any doubt that is left is settled between its batches.
    private const int MostPoints = 3;

    // How far those lie towards a random point, as a share of the initial scale: about one first step.
    private const double Offset = 0.2;

    // The first batch of a wide run takes at most this part of the budget.
    private const int FewestBatches = 8;

    public static IEnumerable<Probes> Steps(SolverContext context, Replication replication)
    {
        var repeats = context.QueueUnlessWhole is { } queue ? FillFirstBatch(context, queue) : null;
        foreach (var probes in FindStart(context))
            yield return probes;
        if (repeats is not null)
            yield return repeats;
        if (double.IsNaN(context.StartValue))
            yield break;
        foreach (var probes in FindNoise(context, replication))
            yield return probes;
        foreach (var probes in ScaleSearch.Suits(context) ? FindScale(context, replication) : [])
            yield return probes;
        context.Noise.Accept();
    }

    /// <summary>
    /// Gives the other workers what would follow the start: the repeats that show the kind of noise, which it returns,
    /// and points nearby in the start's scenario, for a first model.
    /// </summary>
    private static Points? FillFirstBatch(SolverContext context, CallQueue queue)
    {
        var (random, share) = (context.Stream(RandomStream.Start), Offset * context.FirstLeg.Scale.Min());
        var (seed, other) = (random[0].Seed, random[-1].Seed);
        var spare = (int)Math.Min(queue.Width, context.Budget / FewestBatches) - 1;
        double[] Nearby(int index) => context.Domain.RandomPoint(context.Start, share, random[-2][index]);

        if (context.Domain.AffineDimension == 0)
            return null;
        var point = Nearby(-1);
        var repeats = new Points(point.Length).Add(point, seed).Add(point, other).Add(point, other);
        var isRepeated = !context.Noise.IsDeclared && spare >= repeats.Count;
        if (isRepeated)
            queue.Post(repeats, isUrgent: false);
        foreach (var part in Enumerable.Range(0, Math.Max(spare - (int)queue.Pending, 0)).Chunk(queue.Share))
            queue.PostAndForget(part.Aggregate(new Points(point.Length), (all, i) => all.Add(Nearby(i), seed)));
        return isRepeated ? repeats : null;
    }

    private static IEnumerable<Probes> FindStart(SolverContext context)
    {
        var random = context.Stream(RandomStream.Start);
        var points = new Points(context.Domain.Dimension);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var point = attempt < AttemptsAtStart
                ? context.Start
                : context.Domain.RandomPoint(context.Start, (double)attempt / Attempts, random[attempt]);
            context.Region.Round(point);
            yield return points.Clear().Add(point, random[attempt].Seed);
            if (double.IsNaN(points.Values[0]))
                continue;
            if (point != context.Start)
                context.Note("The objective failed at the start, so the run began at another point of the set.");
            context.Begin(point, points.Values[0]);
            context.StartOutputs = [.. points.Outputs(0)];
            yield break;
        }
    }

    /// <summary>
    /// Repeats a call away from the start, which is often a point such as zero where every scenario gives the same
    /// value. The first of them shares the start's scenario, so a model can use it.
    /// </summary>
    private static IEnumerable<Probes> FindNoise(SolverContext context, Replication replication)
    {
        var points = new Points(context.Domain.Dimension);
        var seed = FirstSeed(context);
        for (var attempt = 0; attempt < MostPoints && replication.IsInDoubt; attempt++)
        {
            var point = FirstStep(context, attempt);
            yield return points.Clear().Add(point, seed);
            foreach (var probes in replication.Repeat(double.IsNaN(points.Values[0]) ? context.Start : point))
                yield return probes;
        }
    }

    /// <summary>
    /// Takes the lowest call so far away from the start. If there is none it makes one, unless workers would wait.
    /// </summary>
    private static IEnumerable<Probes> FindScale(SolverContext context, Replication replication)
    {
        var seed = FirstSeed(context);
        var steps = context.Archive.Calls.Where(call => !call.IsEarlier && !call.Point.SequenceEqual(context.Start));
        if (!steps.Any() && context.Queue is null)
            yield return new Points(context.Domain.Dimension).Add(FirstStep(context, attempt: 0), seed);
        var search = new ScaleSearch(context);
        foreach (var probes in steps.Any() ? search.Steps(steps.MinBy(call => call.Value), seed) : [])
            yield return probes;
        foreach (var probes in search.Found is { } point ? replication.Repeat(point) : [])
            yield return probes;
    }

    private static double[] FirstStep(SolverContext context, int attempt) => context.Domain.RandomPoint(
        context.Start, Offset * context.FirstLeg.Scale.Min(), context.Stream(RandomStream.Start)[Attempts + attempt]);

    private static int FirstSeed(SolverContext context) =>
        (context.Archive.Find(context.Start) ?? context.Archive[^1]).Seed;
}
