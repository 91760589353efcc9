using System.Diagnostics;
using Glissade.Driver;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Recording;

/// <summary>Takes a run up where its journal ends, and decides what is added to the journal from there on.</summary>
internal sealed class Recorder
{
    /// <summary>Calls carry their points for as long as the journal is smaller than this.</summary>
    public const long PointsUpToBytes = 64 << 20;

    private readonly Lock writing = new();
    private readonly Replay replay;
    private readonly JournalWriter writer;
    private readonly double[] point;
    private readonly long seed, began;
    private (long Calls, double Time) due;

    public Recorder(Stream stream, ConvexSet set, OptimizerOptions options)
    {
        var reader = JournalReader.FromStart(stream);
        using var entries = reader.Entries().GetEnumerator();
        var isNew = !entries.MoveNext();
        var own = Entry.Header.Of(set, options);
        var header = isNew ? own : (Entry.Header)entries.Current;
        replay = new Replay(header, set, options);
        while (entries.MoveNext())
            replay.Apply(entries.Current);
        var rule = Invariant($"at least the {replay.Calls} calls made already");
        Require.That(options.Budget >= replay.Calls, options.Budget, rule, nameof(options.Budget));

        writer = new JournalWriter(stream, reader.IsTorn);
        if (isNew)
            writer.Append(header with { Format = FormatFor(Driver.Context) });
        else
            Resume(header, own, reader);
        (point, seed, began) = (new double[set.Dimension], options.Seed, Stopwatch.GetTimestamp());
        due = (Driver.Context.Evaluations + 1, double.PositiveInfinity);
    }

    public SearchDriver Driver => replay.Driver;

    /// <inheritdoc cref="Replay.Origin"/>
    public Entry.Answer? Origin => replay.Origin;

    /// <summary>The seconds of running, with those before any resumption.</summary>
    public double Now => Math.Round(replay.Time + Stopwatch.GetElapsedTime(began).TotalSeconds, 4);

    /// <summary>Any thread may call it.</summary>
    public void Call(Batch batch, int slot, double value, string? failure)
    {
        lock (writing)
        {
            batch.WriteSlot(slot, point);
            writer.Append(new Entry.Call(
                Now, slot, batch.Probes.Seed(slot), Entry.Call.HashOf(point), failure is null ? value : null,
                Entry.Shorten(failure), writer.Length < PointsUpToBytes ? point : null,
                failure is null && batch.OutputCount > 0 ? [.. batch.Probes.Outputs(slot)] : null,
                batch.Probes.Residuals(slot), batch.Probes.StandardError(slot)));
        }
    }

    public void CloseForTime() => Append(new Entry.OutOfTime(Now));

    public void SetWorkers(int count) => Append(new Entry.Workers(Now, count));

    /// <summary>
    /// Adds the answer so far once the calls have grown by 2% or the time by 1%. Large ones wait longer.
    /// </summary>
    public void Checkpoint()
    {
        if (writer.Fault is { } fault)
            Driver.Context.Note($"The journal could not be written ({fault}). The run goes on, and keeps trying.");
        var calls = Driver.Context.Evaluations;
        if (calls < due.Calls && Now < due.Time)
            return;
        var bulk = point.Length / 100;
        due = (calls + 1 + Math.Max(calls / 50, bulk), Now + Math.Max(Now / 100, 10 + bulk));
        Append(Entry.Answer.Of(Whole(Driver.Solution(StopReason.Cancelled, isBrief: true)), Now, stop: null));
    }

    public void End(StopReason stop)
    {
        Append(Entry.Answer.Of(Whole(Driver.Solution(stop)), Now, stop));
        lock (writing)
            writer.Flush();
        if (writer.Fault is { } fault)
            Driver.Context.Note(
                $"The journal is incomplete ({fault}). Resuming would make the calls that it lacks again.");
    }

    /// <summary>The solution of the whole run, given that of the driver since the last restart.</summary>
    public Solution Whole(Solution leg)
    {
        if (Origin is not { } origin)
            return leg;
        var best = Better(origin, Entry.Answer.Of(leg, time: 0, stop: null));
        return new()
        {
            X = [.. best.X],
            Space = leg.Space,
            Value = best.Value ?? double.NaN,
            Estimate = best.Estimate ?? double.NaN,
            StandardError = best.StandardError,
            Interval = Entry.Range(best.Interval),
            Converged = leg.Converged || (best.Converged ?? best.Stop == StopReason.Converged),
            Outputs = [.. leg.Outputs.Select((output, i) => best.Outputs![i].For(output.Output))],
            Fit = leg.Fit is null || (best.X.SequenceEqual(leg.X) && leg.Fit.Residuals.Count > 0)
                ? leg.Fit
                : best.Fit?.ToResult() ?? new() { StandardErrors = new double?[leg.X.Length] },
            Front = ReferenceEquals(best, origin)
                ? [.. (origin.Front ?? []).Select(member => member.For(Driver.Context.Options))]
                : leg.Front,
            Improvement = best.Improvement,
            ImprovementError = best.ImprovementError,
            Gap = best.Gap ?? leg.Gap,
            Evaluations = origin.Evaluations + leg.Evaluations,
            Failures = origin.Failures + leg.Failures,
            LastFailure = leg.LastFailure ?? origin.LastFailure,
            Iterations = origin.Iterations + leg.Iterations,
            LinearMinimizations = leg.LinearMinimizations,
            Stop = leg.Stop,
            Method = best.Method,
            Noise = leg.Noise,
            Seed = seed,
            Notes = leg.Notes,
            Findings = leg.Findings,
            Evidence = leg.Evidence is { } evidence ? replay.Whole(evidence) : null,
        };
    }

    private static int FormatFor(SolverContext context) =>
        context switch
        {
            { Options.Fit: not null } or { Domain.Choices.Count: > 0 } or { Domain.Rules: not null }
                or { Criterion.IsTradeoff: true } => Entry.CurrentFormat,
            { OutputCount: 0, Options: { Target: null, Asynchronous: false }, Domain.IsOpen: false } =>
                Entry.FirstFormat,
            _ => Entry.OutputsFormat,
        };

    private Entry.Answer Better(Entry.Answer origin, Entry.Answer since)
    {
        if (origin.Evaluations == origin.Failures)
            return since;
        // A search for a front has the calls before it, once it has begun.
        if (Driver.Context.Criterion.IsTradeoff)
            return since.Iterations > 0 ? since : origin;
        if (origin is { Noise: Noise.None, Value: { } value })
        {
            var gain = replay.Sign * (value - since.Value);
            return replay.RankOf(since).Beats(replay.RankOf(origin))
                ? since with { Improvement = origin.Improvement + gain }
                : origin;
        }
        // Under noise the driver compares its answer with where it set out, and that is not the run's start.
        var hasMoved = since.Iterations > 0 || (since.Value is not null && origin.StandardError is null);
        return hasMoved ? since with { Improvement = null, ImprovementError = null } : origin;
    }

    private void Resume(Entry.Header header, Entry.Header own, JournalReader reader)
    {
        replay.CatchUp();
        if (replay.Mismatch is { } call)
        {
            var cause =
                header.Release != own.Release ? $"it was begun by release {header.Release}, and this is {own.Release}"
                : reader.DamagedLines > 0 ? "some of its lines are damaged"
                : "it was edited, or the processor, the set or a setting has changed";
            Restart(
                Invariant($"Replay does not match the journal from call {call} on: {cause}. ")
                + Invariant($"Its {replay.Calls} calls are kept, and the run goes on from the answer so far."));
        }
        else if (Driver.Stop == StopReason.Failed && double.IsNaN(Driver.Context.StartValue))
        {
            Restart(Invariant($"The objective had not answered by call {replay.Calls}, so the run began again."));
        }
        Command(new Entry.Resume(replay.Time, own.Budget));
        if (reader.IsTorn)
            Driver.Context.Note("The journal's last line was cut short. If it held a call, that call is made again.");
    }

    private void Restart(string reason) => Command(new Entry.Restart(replay.Time, reason, replay.AnswerSoFar));

    /// <summary>A command takes effect by being replayed, so that it does the same now as ever after.</summary>
    private void Command(Entry entry)
    {
        replay.Apply(entry);
        writer.Append(entry);
    }

    private void Append(Entry entry)
    {
        lock (writing)
            writer.Append(entry);
    }
}
