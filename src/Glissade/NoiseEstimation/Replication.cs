using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.NoiseEstimation;

/// <summary>The repeated calls that tell the noise model what it has to know. No method has to make them.</summary>
internal sealed class Replication(SolverContext context)
{
    // The kind of noise is settled once a noisier kind would have shown itself but for this chance.
    private const double AcceptedDoubt = 1e-3;

    // While it is in doubt, there is one repeat for so many other calls.
    private const int CallsPerRepeat = 3;

    // A simulation may be random in only a part of the set, so the answer is called again as the calls grow.
    private const int FirstRecheck = 30, RecheckGrowth = 3;

    // To see whether values drift, a noisy run calls the start again whenever its calls have grown by this factor.
    private const int FirstReading = 60;
    private const double ReadingGrowth = 1.5;

    // Noise below this share of the values' range does differences no more harm than rounding does.
    private const double FaintShare = 1e-3;
    private const int RepeatsForLevel = 3;

    private readonly NoiseModel noise = context.Noise;
    private readonly Points points = new(context.Domain.Dimension);
    private long recheckAt = FirstRecheck, readingAt = FirstReading, lastRepeatAt, repeats;

    public bool IsInDoubt => noise.Doubt > AcceptedDoubt;

    /// <summary>Whether independent noise is tiny beside the range of the values so far.</summary>
    /// <remarks>Limits and whole numbers are decided by single comparisons, for which no noise is faint.</remarks>
    public bool IsFaint => IsBelow(FaintShare);

    /// <summary>The same for any share of that range.</summary>
    public bool IsBelow(double share) =>
        noise.Kind == Noise.Independent && context is { Limits.Count: 0, Domain.Lattice: null }
        && noise.Level < share * RangeOfValues();

    /// <summary>
    /// Calls a point of the archive in a new scenario and, unless the objective still seems exact, in that one again.
    /// </summary>
    public IEnumerable<Probes> Repeat(double[] point)
    {
        var seed = context.Stream(RandomStream.Noise)[context.Evaluations].Seed;
        yield return points.Clear().Add(point, seed);
        if (noise.Evidence == Noise.Seeded && IsInDoubt)
            yield return points.Clear().Add(point, seed);
        lastRepeatAt = context.Evaluations;
    }

    /// <summary>Noise that seems faint from one or two repeats may not be, so it gets a few more.</summary>
    public IEnumerable<Probes> ConfirmFaint()
    {
        for (var i = 0; i < RepeatsForLevel && IsFaint; i++)
        {
            foreach (var probes in Repeat([.. context.Archive[^1].Point]))
                yield return probes;
        }
    }

    /// <summary>
    /// Passes on a method's batches with repeats between them, and ends it if the kind of noise changes.
    /// </summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            yield return probes;
            var isDue = IsInDoubt
                ? context.Evaluations >= lastRepeatAt + CallsPerRepeat
                : noise.IsExact && !noise.IsDeclared && context.Evaluations >= recheckAt;
            foreach (var repeat in isDue && context.Remaining > 1 ? Recheck() : [])
            {
                // Other workers need not wait for it: the archive tells the noise model when it comes back.
                if (context.QueueUnlessWhole is { } queue)
                    queue.PostAndForget(new Points(context.Domain.Dimension).Add(points[0], repeat.Seed(0)));
                else
                    yield return repeat;
            }
            foreach (var reading in noise.Kind == Noise.Independent && context.Evaluations >= readingAt
                ? ReadStart() : [])
                yield return reading;
            if (noise.Evidence != noise.Kind)
                yield break;
        }

        // The method has converged, which means nothing if the objective only seemed exact.
        // A call there also shows whether the objective still answers.
        while (noise.Evidence == Noise.None && (!noise.IsDeclared || context.FailuresInARow > 0))
        {
            foreach (var repeat in Recheck())
                yield return repeat;
            if (!IsInDoubt || context.FailuresInARow > 0)
                break;
        }
    }

    /// <summary>
    /// In doubt, the worst call takes turns with the best: of two outcomes, the rarer is the likelier to change.
    /// </summary>
    private IEnumerable<Probes> Recheck()
    {
        recheckAt = Math.Max(FirstRecheck, RecheckGrowth * context.Evaluations);
        var sign = IsInDoubt && repeats++ % 2 == 1 ? -1 : 1;
        return Repeat([.. context.Archive.Calls.Reverse().MinBy(call => sign * call.Value).Point]);
    }

    /// <summary>It stays out of the archive, where a drift would pass for noise.</summary>
    private IEnumerable<Probes> ReadStart()
    {
        readingAt = (long)(ReadingGrowth * context.Evaluations);
        var reading = new Points(context.Domain.Dimension) { IsArchived = false };
        reading.Add(context.Start, context.Stream(RandomStream.Noise)[context.Evaluations].Seed);
        void Keep() => noise.StartReadings.Add(reading.Values[0]);
        if (context.Queue is { } queue)
        {
            queue.PostAndForget(reading, Keep);
            yield break;
        }
        yield return reading;
        Keep();
    }

    private double RangeOfValues()
    {
        // The median change from the start, since one huge value would make any noise seem faint.
        double[] changes = [.. context.Archive.Calls.Select(call => Math.Abs(call.Value - context.StartValue))];
        return Statistics.Quantile(changes, 0.5);
    }
}
