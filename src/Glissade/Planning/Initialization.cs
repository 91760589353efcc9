using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>The calls before any method: a point where the objective answers, its noise, and the scale.</summary>
internal sealed class Initialization(SolverContext context, Replication replication, EarlierCalls earlier)
{
    // One failure may be chance, so the start gets a second try before other points do.
    private const int Attempts = 10, AttemptsAtStart = 2;

    // Points that are repeated before the method begins. Any doubt that is left is settled between its batches.
    private const int MostPoints = 3;

    // How far those lie towards a random point, as a share of the initial scale: about one first step.
    private const double Offset = 0.2;

    // The first batch of a wide run takes at most this part of the budget.
    private const int FewestBatches = 8;

    private readonly RandomKey random = context.Stream(RandomStream.Start);
    private readonly int dimension = context.Domain.Dimension;
    private double narrowing = 1;
    private long sizedAt;
    private bool areRepeatsOut;

    /// <summary>For each variable, the share of its range in which to look at first.</summary>
    public double[] Scale => Array.ConvertAll(InitialScale.AtStart(context), each => narrowing * each);

    private bool NeedsRepeats => replication.IsInDoubt || replication.LacksLevel;

    private int FirstSeed => (context.Ledger.Find(context.Start) ?? context.Ledger.Latest)?.Seed ?? random[0].Seed;

    public IEnumerable<Probes> Steps()
    {
        if (context.Scheduler.IsWide && context.Domain.AffineDimension > 0)
            FillFirstBatch();
        foreach (var probes in FindStart())
            yield return probes;
        while (areRepeatsOut && context.Scheduler.Pending > 0)
            yield return Probes.Wait;
        if (double.IsNaN(context.StartValue))
            yield break;
        // A run that was told that its values are exact has made no step to judge the scale by.
        var seeksScale = !context.Noise.IsExact && !context.Options.Method.IsReference;
        foreach (var probes in FindNoise().Concat(context.Options.Method.IsReference ? [] : FindSizes()))
            yield return probes;
        foreach (var probes in seeksScale && context.Domain.AffineDimension > 0 ? FindScale() : [])
            yield return probes;
        context.Noise.Accept();
    }

    /// <summary>
    /// Gives the other workers what would follow the start: the repeats that show the kind of noise, and points nearby
    /// in the start's scenario, for a first model.
    /// </summary>
    private void FillFirstBatch()
    {
        var (scheduler, share) = (context.Scheduler, Offset * Scale.Min());
        var (seed, other) = (random[0].Seed, random[-1].Seed);
        double[] Nearby(int index) => context.Domain.RandomPoint(context.Start, share, random[-2][index]);
        var spare = (int)Math.Min(scheduler.Width!.Value, context.Budget / FewestBatches) - 1;
        var point = Nearby(-1);
        var repeats = new Points(dimension) { IsRepeat = true }.Add(point, seed).Add(point, other).Add(point, other);
        if (NeedsRepeats && spare >= repeats.Count)
            scheduler.Aside(Repeats());
        foreach (var part in Enumerable.Range(0, Math.Max(spare - (int)scheduler.Pending, 0)).Chunk(scheduler.Share))
            scheduler.Aside([part.Aggregate(new Points(dimension), (all, i) => all.Add(Nearby(i), seed))]);

        IEnumerable<Probes> Repeats()
        {
            areRepeatsOut = true;
            yield return repeats;
            areRepeatsOut = false;
        }
    }

    private IEnumerable<Probes> FindStart()
    {
        var points = new Points(dimension);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var point = attempt < AttemptsAtStart
                ? context.Start
                : context.Domain.RandomPoint(context.Start, (double)attempt / Attempts, random[attempt]);
            // An option may be one that never works.
            if (point != context.Start)
                context.Domain.Choices.Draw(point, random[attempt]);
            context.Region.Snap(point);
            yield return points.Clear().Add(point, random[attempt].Seed);
            if (double.IsNaN(points.Values[0]))
                continue;
            if (point != context.Start)
                context.Note("The objective failed at the start, so the run began at another point of the set.");
            context.Begin(point, points.Values[0], points.Outputs(0));
            yield break;
        }
    }

    /// <summary>
    /// Repeats a call away from the start, which is often a point such as zero where every scenario gives the same
    /// value. The first of them shares the start's scenario, so a model can use it.
    /// </summary>
    private IEnumerable<Probes> FindNoise()
    {
        var (points, seed) = (new Points(dimension), FirstSeed);
        for (var attempt = 0; attempt < MostPoints && NeedsRepeats; attempt++)
        {
            var point = FirstStep(attempt);
            yield return points.Clear().Add(point, seed);
            foreach (var probes in replication.Repeat(double.IsNaN(points.Values[0]) ? context.Start : point))
                yield return probes;
        }
    }

    /// <summary>Under noise, the steps that were too short have shown neither the scale nor the level.</summary>
    private IEnumerable<Probes> FindSizes()
    {
        var (seed, search) = (FirstSeed, new SizeSearch(context, earlier));
        foreach (var probes in search.Steps(seed))
            yield return probes;
        if (!search.HasEnlarged)
            yield break;
        sizedAt = context.Ledger.Count;
        if (context.Noise.Evidence == Noise.None)
            yield break;
        var step = new Points(dimension).Add(FirstStep(MostPoints), seed);
        yield return step;
        context.Noise.ResetLevel();
        foreach (var probes in replication.Repeat(double.IsNaN(step.Values[0]) ? context.Start : [.. step[0]]))
            yield return probes;
    }

    /// <summary>
    /// Takes the best call so far away from the start. If there is none it makes one, unless workers would wait.
    /// </summary>
    private IEnumerable<Probes> FindScale()
    {
        var (seed, search) = (FirstSeed, new ScaleSearch(context));
        Call? BestStep() => context.Ledger.Last((int)(context.Ledger.Count - sizedAt))
            .Where(call => !call.IsEarlier && !call.Point.SequenceEqual(context.Start)).MinBy(context.Criterion.RankOf);
        if (BestStep() is null && !context.Scheduler.IsWide)
            yield return new Points(dimension).Add(FirstStep(attempt: 0), seed);
        foreach (var probes in BestStep() is { } step ? search.Steps(step, seed) : [])
            yield return probes;
        if (search.Found is not var (point, share))
            yield break;
        narrowing = share;
        foreach (var probes in replication.Repeat(point))
            yield return probes;
    }

    private double[] FirstStep(int attempt) =>
        context.Domain.RandomPoint(context.Start, Offset * Scale.Min(), random[Attempts + attempt]);
}
