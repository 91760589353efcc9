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
    private const int FirstRecheck = 45, RecheckGrowth = 3;

    // It looks for an outlier as the calls grow by the first factor, or by the second after one that proved exact.
    private const int FirstLook = 12;
    private const double LookGrowth = 1.3, LaterLookGrowth = 2.5;

    // An optimum should have so many calls near it, which miss a chance of 1 in 20 once in 20 runs, but no more than
    // this share of the budget. So many outliers are repeated first.
    private const int ConfirmingCalls = 60, MostSuspects = 3;
    private const double ConfirmingShare = 0.6;

    // To see whether values drift, a noisy run calls the start again whenever its calls have grown by this factor.
    private const int FirstReading = 60;
    private const double ReadingGrowth = 1.5;

    // Noise below this share of the values' range does differences no more harm than rounding does.
    private const double FaintShare = 1e-3;
    private const int RepeatsForLevel = 3;

    private readonly NoiseModel noise = context.Noise;
    private long recheckAt = FirstRecheck, lookAt = FirstLook, readingAt = FirstReading, lastRepeatAt, repeats;

    public bool IsInDoubt => noise.Doubt > AcceptedDoubt;

    /// <summary>Whether the noise was declared and is yet to be measured. The paper's methods do without.</summary>
    public bool LacksLevel => noise.IsNoisy && !noise.HasLevel && !context.Options.Method.IsReference;

    /// <summary>Whether independent noise is tiny beside the range of the values so far.</summary>
    public bool IsFaint => IsBelow(FaintShare);

    /// <summary>The same for any share of that range, and of the distance to each limit.</summary>
    public bool IsBelow(double share) => noise.Kind == Noise.Independent
        && noise.Level < share * Typical(call => call.Value - context.StartValue)
        && Enumerable.Range(0, context.Criterion.LimitCount)
            .All(j => noise.LevelOf(j + 1) <= share * Typical(call => context.Criterion.Excess(j, call.Outputs)));

    /// <summary>
    /// Calls a point of the ledger in a new scenario and, unless the objective still seems exact, in that one again.
    /// </summary>
    public IEnumerable<Probes> Repeat(double[] point)
    {
        var seed = context.Stream(RandomStream.Noise)[context.Evaluations].Seed;
        var repeat = new Points(point.Length) { IsRepeat = true }.Add(point, seed);
        lastRepeatAt = context.Evaluations;
        // Two calls in one batch are sure to follow each other in the ledger, which compares each with the last.
        var isTwice = noise.Evidence == Noise.Seeded ? IsInDoubt : LacksLevel;
        yield return isTwice ? repeat.Add(point, seed) : repeat;
        if (!isTwice && noise.Evidence == Noise.Seeded && IsInDoubt)
            yield return repeat;
        lastRepeatAt = context.Evaluations;
    }

    /// <summary>Noise that seems faint from one or two repeats may not be, so it gets a few more.</summary>
    public IEnumerable<Probes> ConfirmFaint()
    {
        for (var i = 0; i < RepeatsForLevel && IsFaint; i++)
        {
            foreach (var probes in Repeat(context.Ledger.Latest?.Point ?? context.Start))
                yield return probes;
        }
    }

    /// <summary>Any repeats that are due between a search's batches. Other workers need not wait for them.</summary>
    public IEnumerable<Probes> Check()
    {
        var isDue = IsInDoubt
            ? context.Evaluations >= lastRepeatAt + CallsPerRepeat
            : noise.IsExact && !noise.IsDeclared && context.Evaluations >= recheckAt;
        var mayLook = noise.IsExact && !noise.IsDeclared && context.Evaluations >= lookAt;
        return isDue && context.Remaining > 1 ? context.Scheduler.Aside(Recheck())
            : mayLook && context.Remaining > 1 ? context.Scheduler.Aside(LookForOutlier())
            : noise.Kind == Noise.Independent && context.Evaluations >= readingAt ? context.Scheduler.Aside(ReadStart())
            : [];
    }

    /// <summary>
    /// After a search has converged, which means nothing if the objective only seemed exact. A call at the answer also
    /// shows whether the objective still answers.
    /// </summary>
    public IEnumerable<Probes> Confirm()
    {
        while (noise.Evidence == Noise.None && (!noise.IsDeclared || context.FailuresInARow > 0))
        {
            foreach (var repeat in Recheck())
                yield return repeat;
            if (!IsInDoubt || context.FailuresInARow > 0)
                break;
        }
        foreach (var repeat in Verify())
            yield return repeat;
    }

    /// <summary>For an optimum: repeats any outliers, and then the best call until enough calls are near it.</summary>
    /// <param name="kept">The calls to leave.</param>
    public IEnumerable<Probes> Verify(int kept = 0)
    {
        var most = Math.Max((long)(ConfirmingShare * context.Budget), ExactnessCheck.FewestNear);
        var near = (int)Math.Min(most, ConfirmingCalls);
        bool IsOpen() => !noise.IsDeclared && noise.Evidence == Noise.None && context.Remaining > kept;
        for (var i = 0; i < MostSuspects && IsOpen() && new ExactnessCheck(context).Suspect() is { } suspect; i++)
        {
            foreach (var repeat in Repeat(suspect.Point))
                yield return repeat;
        }
        while (IsOpen() && most > 0)
        {
            var check = new ExactnessCheck(context);
            var wanted = Enumerable.Range(0, context.Criterion.LimitCount).Any(check.LeavesOpen)
                ? Math.Max(check.Near.Count / 2, 1)
                : Math.Max(near - check.Near.Count, check.HasPassed ? 0 : 1);
            var scenarios = context.Stream(RandomStream.Noise)[context.Evaluations];
            var repeats = new Points(context.Domain.Dimension) { IsRepeat = true };
            while (repeats.Count < Math.Min(wanted, Math.Min(most, context.Remaining - kept)))
                repeats.Add(context.Incumbent.Point, scenarios[repeats.Count].Seed);
            if (repeats.Count == 0)
                yield break;
            most -= repeats.Count;
            yield return repeats;
        }
    }

    private IEnumerable<Probes> LookForOutlier()
    {
        var suspect = double.IsFinite(context.Incumbent.Value) ? new ExactnessCheck(context).Suspect() : null;
        lookAt = (long)((suspect is null ? LookGrowth : LaterLookGrowth) * context.Evaluations);
        return suspect is null ? [] : Repeat(suspect.Point);
    }

    /// <summary>
    /// In doubt, the worst call takes turns with the best: of two outcomes, the rarer is the likelier to change.
    /// </summary>
    private IEnumerable<Probes> Recheck()
    {
        recheckAt = Math.Max(FirstRecheck, RecheckGrowth * context.Evaluations);
        var isWorst = IsInDoubt && repeats++ % 2 == 1;
        var latestFirst = context.Ledger.Calls.Reverse();
        var call = isWorst ? latestFirst.MaxBy(each => each.Value) : latestFirst.MinBy(context.Criterion.RankOf);
        return Repeat(call?.Point ?? context.Start);
    }

    /// <summary>It stays out of the ledger, where a drift would pass for noise.</summary>
    private IEnumerable<Probes> ReadStart()
    {
        readingAt = (long)(ReadingGrowth * context.Evaluations);
        var reading = new Points(context.Domain.Dimension) { IsRecorded = false };
        reading.Add(context.Start, context.Stream(RandomStream.Noise)[context.Evaluations].Seed);
        yield return reading;
        noise.StartReadings.Add(reading.Values[0]);
    }

    /// <summary>The median size, since one huge value would make any noise seem faint.</summary>
    private double Typical(Func<Call, double> change) =>
        Statistics.Median(context.Ledger.Calls.Select(call => Math.Abs(change(call))));
}
