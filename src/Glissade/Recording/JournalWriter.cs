using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Glissade.Recording;

/// <summary>
/// Appends entries to a stream and flushes each, so that a kill loses none. It never throws: lines that the stream
/// refuses wait in memory for it to recover, and what it holds is always the beginning of the true journal.
/// </summary>
internal sealed class JournalWriter(Stream stream, bool isTorn)
{
    private const int MostWaiting = 256 << 20, RetryMilliseconds = 1000;

    private static readonly JsonWriterOptions Readable =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly ArrayBufferWriter<byte> waiting = new();
    private long written = stream.CanSeek ? stream.Length : 0, retryAt;
    private bool isBroken;

    /// <summary>The journal's size in bytes.</summary>
    public long Length => written + waiting.WrittenCount;

    /// <summary>Why the stream lacks some lines, for as long as it does.</summary>
    public string? Fault { get; private set; }

    public void Append(Entry entry)
    {
        isBroken |= Fault is not null && waiting.WrittenCount > MostWaiting;
        if (isBroken)
            return;
        if (isTorn)
            waiting.Write("\n"u8);
        isTorn = false;
        using (var json = new Utf8JsonWriter(waiting, Readable))
            JsonSerializer.Serialize(json, entry, JournalJson.Default.Entry);
        waiting.Write("\n"u8);
        if (Fault is null || Environment.TickCount64 >= retryAt)
            Flush();
    }

    public void Flush()
    {
        if (waiting.WrittenCount == 0)
            return;
        try
        {
            // A failed write may have got part of the way. Writing the same bytes over it leaves no seam.
            if (Fault is not null)
                stream.Position = written;
            stream.Write(waiting.WrittenSpan);
            stream.Flush();
            (written, Fault) = (Length, isBroken ? Fault : null);
            waiting.ResetWrittenCount();
        }
        catch (Exception error)
        {
            Fault ??= error.Message.TrimEnd('.');
            retryAt = Environment.TickCount64 + RetryMilliseconds;
        }
    }
}
