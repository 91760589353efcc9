namespace Glissade.Cli.Programs;

/// <summary>Splits a program's output into lines, in bounded memory.</summary>
internal static class LineReader
{
    /// <summary>Room for the most residuals in full. A longer line is handed over in pieces of this size.</summary>
    public const int MaxBytes = 1 << 25;

    /// <summary>
    /// Hands over each line without its ending, and closes the stream at its end. It blocks a thread of its own, which
    /// a reply wakes directly; an asynchronous read would wake two in turn.
    /// </summary>
    public static Task ReadAsync(Stream stream, Action<ReadOnlySpan<byte>> take) => Task.Factory.StartNew(
        () => Read(stream, take), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void Read(Stream stream, Action<ReadOnlySpan<byte>> take)
    {
        using var closing = stream;
        var buffer = new byte[1 << 14];
        var held = 0;
        while (stream.Read(buffer.AsSpan(held)) is > 0 and var count)
        {
            held = Split(buffer.AsSpan(0, held + count), held, take);
            if (held == MaxBytes)
            {
                take(buffer);
                held = 0;
            }
            else if (held == buffer.Length)
            {
                Array.Resize(ref buffer, 2 * held);
            }
        }
        if (held > 0)
            take(buffer.AsSpan(0, held));
    }

    /// <summary>Hands over the whole lines, moves the rest to the front, and returns its length.</summary>
    private static int Split(Span<byte> bytes, int searched, Action<ReadOnlySpan<byte>> take)
    {
        var start = 0;
        while (bytes[searched..].IndexOf((byte)'\n') is >= 0 and var offset)
        {
            take(bytes[start..(searched + offset)].TrimEnd((byte)'\r'));
            start = searched += offset + 1;
        }
        bytes[start..].CopyTo(bytes);
        return bytes.Length - start;
    }
}
