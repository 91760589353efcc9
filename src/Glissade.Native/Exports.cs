using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Glissade.Sets;

namespace Glissade.Native;

/// <summary>
/// The C interface. Every function returns a handle, a count or zero, or else a negative <see cref="Fault"/> whose
/// message is in <see cref="Text"/>. Strings are UTF-8. No exception leaves it, since that would end the process.
/// </summary>
internal static unsafe class Exports
{
    /// <summary>The latest reply or message of this thread, valid until its next one.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_text")]
    public static byte* Text() => Reply.Text;

    [UnmanagedCallersOnly(EntryPoint = "glissade_release")]
    public static long Release(long handle) => Guard(handle, static handle =>
    {
        (Handles.Remove(handle) as IDisposable)?.Dispose();
        return 0;
    });

    /// <summary>Makes a set from a <see cref="SetSpec"/> in JSON.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_set")]
    public static long CreateSet(nint json) =>
        Guard(json, static json => Handles.Add(Parse(json, Json.Default.SetSpec).Create()));

    /// <summary>1 if the point is in the set, and 0 if not.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_contains")]
    public static long Contains(long set, nint point, double tolerance) => Guard((set, point, tolerance), static call =>
    {
        var set = Handles.Get<ConvexSet>(call.set);
        return set.Contains(Doubles(call.point, set.Dimension), call.tolerance) ? 1 : 0;
    });

    /// <summary>Moves a finite point into the set, by the projection that a run would use.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_project")]
    public static long Project(long set, nint point) => Guard((set, point), static call =>
    {
        var set = Handles.Get<ConvexSet>(call.set);
        double[] start = [.. Doubles(call.point, set.Dimension)];
        new Domain(set, new() { Budget = 1, Start = start }).Nearest(start).CopyTo(Doubles(call.point, set.Dimension));
        return 0;
    });

    /// <summary>Begins a search from a <see cref="SearchSpec"/> in JSON.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_search")]
    public static long CreateSearch(long set, nint json) => Guard((set, json), static call =>
        Handles.Add(new OpenSearch(Handles.Get<ConvexSet>(call.set), Parse(call.json, Json.Default.SearchSpec))));

    /// <summary>Likewise, a study by hand.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_study")]
    public static long CreateStudy(long set, nint json) => Guard((set, json), static call =>
        Handles.Add(new OpenStudy(Handles.Get<ConvexSet>(call.set), Parse(call.json, Json.Default.SearchSpec))));

    /// <summary>Carries out a <see cref="StudyRequest"/>, and leaves its trials in <see cref="Text"/>.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_trials")]
    public static long Trials(long study, nint json) => Use(study, json, static (OpenStudy study, nint json) =>
        Write(study.Answer(Parse(json, Json.Default.StudyRequest)), Json.Default.ExperimentArray));

    /// <summary>The number of calls in the next batch, or 0 if the run is over or has to wait for a call.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_ask")]
    public static long Ask(long search) => Use(search, 0, static (search, _) => search.Ask());

    /// <summary>Does not wait for a step that another thread is taking, but cuts it short.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_cancel")]
    public static long Cancel(long search) => Guard(search, static search =>
    {
        Handles.Get<OpenSearch>(search).Cancel();
        return 0;
    });

    /// <summary>1 if the latest batch was empty because the run is over.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_over")]
    public static long Over(long search) => Use(search, 0, static (search, _) => search.IsOver ? 1 : 0);

    /// <summary>Writes the point of a call, and returns its seed.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_point")]
    public static long Point(long search, int index, nint point) => Use(search, (index, point), static (search, call) =>
    {
        var (batch, index) = search.Call(call.index);
        batch.WritePoint(index, Doubles(call.point, batch.Dimension));
        return batch.Seed(index);
    });

    /// <summary>Answers a call, with NaN for no standard error. Outputs are read only if there are some.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_tell")]
    public static long Tell(long search, int index, double value, double error, nint outputs) => Use(
        search, (index, reading: new Reading(value, double.IsNaN(error) ? null : error), outputs),
        static (search, call) => search.Answer(call.index, call, static (batch, index, call) =>
            batch.Tell(index, call.reading, Doubles(call.outputs, batch.OutputCount))));

    /// <summary>Likewise for a fit.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_tell_residuals")]
    public static long TellResiduals(long search, int index, nint residuals, int count, nint outputs) =>
        Use(search, (index, residuals, count, outputs), static (search, call) => search.Answer(
            call.index, call, static (batch, index, call) => batch.TellResiduals(
                index, Doubles(call.residuals, call.count), Doubles(call.outputs, batch.OutputCount))));

    /// <summary>How many residuals every call of a fit has to give, or 0 until that is settled.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_residual_count")]
    public static long ResidualCount(long search) => Use(search, 0, static (search, _) => search.ResidualCount);

    [UnmanagedCallersOnly(EntryPoint = "glissade_fail")]
    public static long Fail(long search, int index, nint reason) =>
        Use(search, (index, reason), static (search, call) => search.Answer(
            call.index, Marshal.PtrToStringUTF8(call.reason)!,
            static (batch, index, reason) => batch.Fail(index, reason)));

    /// <summary>Leaves the answer so far in <see cref="Text"/>, as JSON.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_solution")]
    public static long Solution(long run) =>
        Use(run, 0, static (OpenRun run, int _) => Write(run.Solution, Json.Default.Solution));

    /// <summary>Returns a handle of the answer so far, which has a solution like any run.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_keep")]
    public static long Keep(long run) =>
        Use(run, 0, static (OpenRun run, int _) => Handles.Add(new KeptSolution(run.Solution)));

    /// <summary>Leaves that of a kept answer in <see cref="Text"/>.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_explanation")]
    public static long Explanation(long kept) =>
        Use(kept, 0, static (KeptSolution kept, int _) => Write(kept.Explanation, Json.Default.Explanation));

    [UnmanagedCallersOnly(EntryPoint = "glissade_history_count")]
    public static long HistoryCount(long kept) =>
        Use(kept, 0, static (KeptSolution kept, int _) => kept.Solution.History.Count);

    /// <inheritdoc cref="KeptSolution.WriteHistory"/>
    [UnmanagedCallersOnly(EntryPoint = "glissade_history")]
    public static long History(long kept, nint rows) =>
        Use(kept, rows, static (KeptSolution kept, nint rows) =>
            Write(kept.WriteHistory(rows), Json.Default.HistoryTexts));

    /// <summary>Leaves the page for a <see cref="ReportSpec"/> in <see cref="Text"/>, as JSON.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_report")]
    public static long Report(long kept, nint json) => Use(kept, json, static (KeptSolution kept, nint json) =>
        Write(kept.Report(Parse(json, Json.Default.ReportSpec)), Json.Default.String));

    /// <summary>1 if an iteration has ended since the last call. Its state is then in <see cref="Text"/>.</summary>
    [UnmanagedCallersOnly(EntryPoint = "glissade_snapshot")]
    public static long Snapshot(long search) => Use(search, 0, static (search, _) =>
        search.TakeSnapshot() is { } snapshot ? Write(snapshot, Json.Default.Snapshot) : 0);

    private static Span<double> Doubles(nint address, int length) => new((double*)address, length);

    private static T Parse<T>(nint json, JsonTypeInfo<T> type) =>
        JsonSerializer.Deserialize(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)json), type)!;

    private static long Write<T>(T reply, JsonTypeInfo<T> type)
    {
        Reply.Set(JsonSerializer.Serialize(reply, type));
        return 1;
    }

    private static long Use<T>(long search, T arguments, Func<OpenSearch, T, long> action) =>
        Use<OpenSearch, T>(search, arguments, action);

    // Arguments are passed on, and not captured, so that a call of the objective allocates nothing here.
    private static long Use<TRun, T>(long run, T arguments, Func<TRun, T, long> action) where TRun : OpenRun =>
        Guard((run, arguments, action), static call =>
            Handles.Get<TRun>(call.run).Exclusively(call.arguments, call.action));

    private static long Guard<T>(T arguments, Func<T, long> action)
    {
        try
        {
            return action(arguments);
        }
        catch (Exception error)
        {
            return (long)Reply.Report(error);
        }
    }
}
