using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>One run of the local method, which can be paused and taken up again with all that it has learnt.</summary>
internal sealed class Descent : IDisposable
{
    // Progress is judged over so many calls for each dimension and a few more. A wide run gets less from each call.
    private const double CallsPerDimension = 2, SpareDimensions = 3;

    // A method that takes many calls for a step gets so many steps in a window, if that makes it at most so many times
    // as long.
    private const int FewestSteps = 6, MostLengthening = 4;

    // The longest span that is asked about, in those windows.
    private const int MostWindows = 150;

    // A violation is falling if it keeps less than this share.
    private const double KeptViolation = 0.9;

    private readonly IEnumerator<Probes> steps;
    private readonly List<(long Calls, long Steps, Rank Best, double Estimate)> history = [];
    private long calls;

    public Descent(Leg leg, Searcher searcher)
    {
        (Leg, Best) = (leg, new(leg.Context));
        var incumbent = leg.Context.Incumbent.ToCall();
        if ((incumbent.Point.SequenceEqual(leg.Start) ? incumbent : leg.Context.Ledger.Find(leg.Start)) is { } start)
            Best.Consider(start);
        steps = leg.Through(Best.Watch, searcher).GetEnumerator();
    }

    public Leg Leg { get; }

    public Incumbent Best { get; }

    /// <summary>The batch that it is waiting for.</summary>
    public Probes? Next { get; private set; }

    public bool HasEnded { get; private set; }

    public double Window =>
        CallsPerDimension * (Leg.Domain.AffineDimension + SpareDimensions) * Math.Sqrt(Leg.Context.Width ?? 1);

    /// <summary>Goes on until the method ends or, before some batch, a condition holds.</summary>
    public IEnumerable<Probes> Until(Func<bool> pauses)
    {
        while (!HasEnded)
        {
            var before = Leg.Context.Evaluations;
            if (Next is not null)
                yield return Next;
            HasEnded = !steps.MoveNext();
            (Next, calls) = (HasEnded ? null : steps.Current, calls + Leg.Context.Evaluations - before);
            var made = Leg.Report.Iterations;
            history.Add((calls, made, Best.Rank, made > 0 ? Leg.Report.Estimate : Leg.StartValue));
            if (calls - history[history.Count / 2].Calls > MostWindows * Window)
                history.RemoveRange(0, history.Count / 2);
            if (!HasEnded && pauses())
                yield break;
        }
    }

    /// <summary>
    /// Whether it has gained no more than this in its last calls. It may near a limit from outside, with no better
    /// call, so a change in its own estimate counts too.
    /// </summary>
    public bool IsSlow(double leastGain, double windows = 1)
    {
        var then = history.FindLastIndex(entry => (calls - entry.Calls) / (windows * Window) is > 1 and var length
            && (length > MostLengthening || Leg.Report.Iterations - entry.Steps >= windows * FewestSteps));
        if (then < 0)
            return false;
        var (before, now) = (history[then], history[^1]);
        var hasGained = before.Best.IsFeasible
            ? now.Best.Beats(before.Best, leastGain)
            : now.Best.Violation < KeptViolation * before.Best.Violation;
        return !hasGained && !(Math.Abs(now.Estimate - before.Estimate) > leastGain);
    }

    public void Dispose()
    {
        HasEnded = true;
        steps.Dispose();
    }
}
