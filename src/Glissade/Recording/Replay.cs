using Glissade.Analysis;
using Glissade.Driver;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Recording;

/// <summary>
/// Applies a journal's entries, in order, to a driver. Once a call is not one that the driver asks for, it only keeps
/// track of the counts and the answer so far, until a restart gives it a new driver.
/// </summary>
internal sealed class Replay
{
    // The calls that a restart is given: as many as a ledger holds.
    private readonly Queue<Entry.Call> latest = [];
    private readonly ConvexSet set;
    private readonly OptimizerOptions options;
    private readonly double[] point;
    private Batch? batch;

    // All the calls, once the driver has lost track of them.
    private CallLog? unmatched;
    private int unanswered;
    private long failures;
    private Entry.Answer answer;
    private Entry.Call? best;

    public Replay(Entry.Header header, ConvexSet set, OptimizerOptions options)
    {
        header.RequireMatch(Entry.Header.Of(set, options));
        (this.set, this.options, point, Budget) = (set, options, new double[set.Dimension], header.Budget);
        Driver = new SearchDriver(set, options with { Budget = Budget });
        answer = Entry.Answer.Of(Driver.Solution(StopReason.Cancelled, isBrief: true), time: 0, stop: null);
    }

    public SearchDriver Driver { get; private set; }

    /// <summary>The answer that the driver set out from, if it is not the run's first.</summary>
    public Entry.Answer? Origin { get; private set; }

    public double Sign => options.Goal == Goal.Maximize ? -1 : 1;

    public long Budget { get; private set; }

    public long Calls { get; private set; }

    public double Time { get; private set; }

    /// <summary>The number of the first call that the driver did not ask for.</summary>
    public long? Mismatch { get; private set; }

    /// <summary>The best that the journal has to offer, whether it matches or not.</summary>
    public Entry.Answer AnswerSoFar
    {
        get
        {
            var last = answer with { Time = Time, Evaluations = Calls, Failures = failures };
            if (best is null || last is not { Noise: Noise.None, Value: not null } || !RankOf(best).Beats(RankOf(last)))
                return last;
            var outputs = OutputClaims.Of(Driver.Context.Criterion, best.Outputs ?? []);
            return last with
            {
                X = best.X!,
                Converged = false,
                Fit = null,
                Value = best.Value,
                Improvement = last.Improvement + Sign * (last.Value - best.Value),
                Outputs = best.Outputs is null ? null : [.. outputs.Select(Entry.Measured.Of)],
            };
        }
    }

    private FitCriterion? Fit => Driver.Context.Criterion.Fit;

    public void Apply(Entry entry)
    {
        Time = entry.Time;
        switch (entry)
        {
            case Entry.Call call:
                Count(call);
                if (Mismatch is null && !TryAnswer(call))
                    (Mismatch, unmatched) = (Calls, Driver.LogSoFar());
                if (unmatched is not null)
                    call.AddTo(unmatched);
                break;
            case Entry.Answer recorded:
                answer = recorded;
                // Lines may have been lost, but their calls were paid for.
                (Calls, failures) = (Math.Max(Calls, recorded.Evaluations), Math.Max(failures, recorded.Failures));
                break;
            case Entry.OutOfTime:
                if (CatchUp() is not null && !Driver.IsClosing)
                    Driver.Close(StopReason.Time);
                break;
            case Entry.Workers workers when Mismatch is null:
                Driver.SetWorkers(workers.Count);
                break;
            case Entry.Resume resume:
                if (resume.Budget > Budget && answer.Stop == StopReason.Budget)
                    answer = answer with { Stop = null };
                CatchUp();
                Budget = resume.Budget;
                Driver.Resume(Budget - (Origin?.Evaluations ?? 0));
                break;
            case Entry.Restart restart:
                Restart(restart);
                break;
        }
    }

    /// <summary>Lets the driver take in every finished batch, as it had when a command was first given.</summary>
    public Batch? CatchUp()
    {
        unanswered = 0;
        return Mismatch is null ? Driver.Next() : null;
    }

    /// <summary>
    /// That of the whole run, given that of a driver since a restart.
    /// </summary>
    public Evidence Whole(Evidence since) => new(set, options, since.History) { ClosingCalls = since.ClosingCalls };

    public Rank RankOf(Entry.Answer entry) => RankOf(entry.Value, entry.Outputs?.Select(output => output.Value));

    private Rank RankOf(Entry.Call call) => RankOf(call.Value, call.Outputs);

    private Rank RankOf(double? value, IEnumerable<double>? outputs) =>
        Driver.Context.Criterion.RankOf(Sign * value ?? double.NaN, [.. outputs ?? []]);

    private void Count(Entry.Call call)
    {
        Calls++;
        failures += call.Failure is null ? 0 : 1;
        if (answer.Stop is not null)
            answer = answer with { Stop = null };
        if (call is not { X: not null, Value: not null })
            return;
        if (options is { DefinedOutside: false, IsTradeoff: false }
            && (best is null || RankOf(call).Beats(RankOf(best))))
            best = call;
        latest.Enqueue(call);
        if (latest.Count > Ledger.CapacityFor(point.Length, call.Residuals?.Length ?? 0))
            latest.Dequeue();
    }

    private bool TryAnswer(Entry.Call call)
    {
        if (unanswered == 0)
        {
            batch = CatchUp();
            unanswered = options.Asynchronous ? 1 : batch?.Count ?? 0;
        }
        if (batch?.IsOpen(call.Slot) != true || batch.Probes.Seed(call.Slot) != call.Seed)
            return false;
        batch.WriteSlot(call.Slot, point);
        if (Entry.Call.HashOf(point) != call.Hash || (call.Residuals is { } own && !Fit!.TryExpect(own.Length)))
            return false;
        batch.Answer(
            call.Slot, call.Value ?? double.NaN, call.Failure, call.Outputs, call.Residuals, call.StandardError);
        unanswered--;
        return true;
    }

    private EarlierCall AsEarlier(Entry.Call call) => new(call.X!, call.Value!.Value)
    {
        Outputs = call.Outputs ?? [],
        Residuals = call.Residuals is { } own && Fit!.TryExpect(own.Length) ? Fit.Given(own) : [],
        Seed = call.Seed,
        StandardError = call.StandardError,
    };

    /// <summary>The members of an exact front are calls, which may be older than the latest.</summary>
    private IEnumerable<EarlierCall> MembersOf(Entry.Answer entry) =>
        from member in entry.Noise == Noise.None ? entry.Front ?? [] : []
        where !latest.Any(call => call.X!.SequenceEqual(member.X))
        select new EarlierCall(member.X, member.Value) { Outputs = [.. member.Outputs.Select(each => each.Value)] };

    private void Restart(Entry.Restart restart)
    {
        var from = answer = restart.From;
        (Origin, Mismatch, unanswered, Calls, failures) = (from, null, 0, from.Evaluations, from.Failures);
        var rest = options with
        {
            Start = from.X,
            Noise = from.Noise,
            Earlier = [.. options.Earlier, .. MembersOf(from), .. latest.Select(AsEarlier)],
            IsRestart = true,
            // Its ranges would go by the gain since the restart.
            Survey = false,
            Budget = Budget - from.Evaluations,
            // The old seed would lead through the same scenarios again.
            Seed = new RandomKey(options.Seed)[from.Evaluations].Seed,
        };
        var wasFinished = from.Stop is StopReason.Budget or StopReason.Converged or StopReason.Target
            or StopReason.Unbounded;
        Driver = new SearchDriver(set, rest, closed: wasFinished ? from.Stop : null, unmatched ?? Driver.LogSoFar());
        unmatched = null;
        Driver.Context.Note(restart.Reason);
    }
}
