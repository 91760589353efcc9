using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Recording;

/// <summary>
/// Reads a journal, one line in memory at a time. A line that cannot be read is counted and passed over: if replay
/// needed it, the next call will not match.
/// </summary>
internal sealed class JournalReader(Stream stream)
{
    private const int Piece = 1 << 16;

    private Entry.Header? header;
    private bool wasUnreadable;

    public long DamagedLines { get; private set; }

    /// <summary>Whether the last line lacks its end, as when the writer was killed.</summary>
    public bool IsTorn { get; private set; }

    /// <summary>The calls so far, those left out included.</summary>
    public long Calls { get; private set; }

    /// <summary>Leaves out, unparsed, the calls that gave a value: nearly all of a journal.</summary>
    public bool SkipsValues { get; set; }

    private static ReadOnlySpan<byte> Signature => "{\"kind\":\"glissade-journal\""u8;

    private long LongestLine => (1 << 20)
        + (32L * (header?.Dimension ?? 0) + 256L * OutputCount) * (header?.Goals is null ? 1 : 1 + Archive.MostMembers)
        + (IsFit ? 64 * FitCriterion.MostResiduals + 32L * header!.Dimension * header.Dimension : 0);

    private bool IsFit => header?.Loss is not null;

    private int OutputCount => header?.Outputs?.Length ?? 0;

    /// <summary>A reader of all that a stream holds which is about to be added to.</summary>
    public static JournalReader FromStart(Stream stream)
    {
        if (!stream.CanSeek || stream.Length == 0)
            return new(Stream.Null);
        Require.That(stream.CanRead, stream, "empty, or open for reading too", nameof(OptimizerOptions.Journal));
        stream.Position = 0;
        return new(stream);
    }

    /// <summary>The header and what follows it; nothing, if the writer did not get as far as a header.</summary>
    /// <exception cref="InvalidDataException">The stream holds something else.</exception>
    public IEnumerable<Entry> Entries()
    {
        foreach (var line in Lines())
        {
            if ((header is null ? ReadHeader(line.Span) : Read(line.Span)) is { } entry)
                yield return entry;
        }
    }

    private Entry.Header? ReadHeader(ReadOnlySpan<byte> line)
    {
        var isOurs = line.IndexOf("\"glissade-journal\""u8) is >= 0 and < 20 || Signature.StartsWith(line);
        if (!isOurs)
            throw new InvalidDataException("This is not a Glissade journal, or its first line is damaged.");
        if (FormatOf(line) is > Entry.CurrentFormat and var format)
            throw new InvalidDataException($"The journal has format {format}, and needs a later Glissade.");
        return header = Parse(line) is Entry.Header { Dimension: > 0, Budget: > 0 } found ? found : null;
    }

    private Entry? Read(ReadOnlySpan<byte> line)
    {
        if (SkipsValues && IsValue(line))
        {
            Calls++;
            return null;
        }
        var entry = Parse(line) is { } parsed && IsSound(parsed) ? parsed : null;
        Calls += entry is Entry.Call ? 1 : 0;
        // The line before a resumption may well be torn, and nothing depends on it.
        DamagedLines += entry is Entry.Resume or Entry.Restart && wasUnreadable ? -1 : entry is null && !IsTorn ? 1 : 0;
        wasUnreadable = entry is null;
        return entry;
    }

    private bool IsSound(Entry entry) => entry.Time is >= 0 and < 1e11 && entry switch
    {
        Entry.Call call =>
            (call.Value is { } value ? double.IsFinite(value) && call.Failure is null : call.Failure is not null)
            && (call.X is null || IsPoint(call.X))
            && (call.Value is null || (call.Outputs?.Length ?? 0) == OutputCount)
            && (IsFit && call.Value is not null
                ? call.Residuals is [_, ..] && Numbers.AreFinite(call.Residuals)
                : call.Residuals is null),
        Entry.Answer answer =>
            IsPoint(answer.X) && double.IsFinite(answer.Value ?? answer.Estimate ?? 0) && answer.Failures >= 0
            && answer.Evaluations >= answer.Failures && Array.IndexOf(answer.Notes ?? [], null) < 0
            && (answer.Outputs?.Count(output => output is not null) ?? 0) == OutputCount
            && (answer.Outputs?.Length ?? 0) == OutputCount && (answer.Fit is null || IsSound(answer.Fit))
            && Array.TrueForAll(answer.Front ?? [], IsSound),
        Entry.Experiment trial => trial.Id > 0 && IsPoint(trial.X) && IsPoint(trial.Confirms ?? trial.X)
            && (trial.Outputs?.Length ?? OutputCount) == OutputCount,
        Entry.Restart restart => IsSound(restart.From),
        Entry.Resume resume => resume.Budget > 0,
        Entry.Workers workers => workers.Count > 0 && header!.Asynchronous == true,
        _ => entry is Entry.OutOfTime,
    };

    private bool IsSound(Entry.Member? member) =>
        member?.Outputs.Length == OutputCount && IsPoint(member.X) && !member.Outputs.Contains(null);

    private bool IsSound(Entry.Fitted fit) => header!.Dimension is var n
        && fit.StandardErrors.Length == n && Array.TrueForAll(fit.Undetermined, i => i >= 0 && i < n)
        && (fit.Predictions.Length == 0 || fit.Predictions.Length == fit.Residuals.Length)
        && (fit.Correlation is not { } rows || (rows.Length == n && Array.TrueForAll(rows, row => row?.Length == n)));

    private bool IsPoint(double[] x) => x.Length == header!.Dimension && Array.TrueForAll(x, double.IsFinite);

    private static bool IsValue(ReadOnlySpan<byte> line) =>
        line.StartsWith("{\"kind\":\"call\""u8) && line.EndsWith("}"u8) && line.IndexOf("\"failure\":"u8) < 0;

    private static Entry? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            return JsonSerializer.Deserialize(line, JournalJson.Default.Entry);
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or InvalidOperationException)
        {
            return null;
        }
    }

    // A later format may have any other keys, so its header is not parsed as this one's.
    private static int? FormatOf(ReadOnlySpan<byte> line) =>
        line.IndexOf("\"format\":"u8) is >= 0 and var at
        && Utf8Parser.TryParse(line[(at + 9)..].TrimStart((byte)' '), out int format, out _) ? format : null;

    /// <summary>Each line is valid until the next. One that is too long is cut, and so cannot be parsed.</summary>
    private IEnumerable<ReadOnlyMemory<byte>> Lines()
    {
        var piece = new byte[Piece];
        var line = new ArrayBufferWriter<byte>();
        while (stream.Read(piece) is > 0 and var count)
        {
            for (var rest = piece.AsMemory(0, count); !rest.IsEmpty;)
            {
                var end = rest.Span.IndexOf((byte)'\n');
                if (line.WrittenCount < LongestLine)
                    line.Write(end < 0 ? rest.Span : rest.Span[..end]);
                if (end < 0)
                    break;
                yield return line.WrittenMemory;
                line.ResetWrittenCount();
                rest = rest[(end + 1)..];
            }
        }
        IsTorn = line.WrittenCount > 0;
        if (IsTorn)
            yield return line.WrittenMemory;
    }
}
