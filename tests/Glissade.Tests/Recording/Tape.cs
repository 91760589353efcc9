using System.Text;
using Glissade.Recording;

namespace Glissade.Tests;

/// <summary>A journal in memory, on a disk that can be filled.</summary>
internal sealed class Tape : MemoryStream
{
    public static readonly Box Cube = new(4, 0, 1);

    public Tape(params ReadOnlySpan<byte> content) => base.Write(content.ToArray(), 0, content.Length);

    public long Room { get; set; } = long.MaxValue;

    /// <summary>The calls that <see cref="Run"/> has made.</summary>
    public long Calls { get; private set; }

    public string[] Lines => Encoding.UTF8.GetString(ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public static Tape Of(IEnumerable<string> lines) =>
        new(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n"))));

    public Entry[] Entries() => [.. new JournalReader(new MemoryStream(ToArray())).Entries()];

    public Solution Run(OptimizerOptions options, Func<double[], int, double> objective, long calls = long.MaxValue) =>
        Trial.Drive(new Search(Cube, options with { Journal = this }), (x, seed) =>
        {
            Calls++;
            return objective(x, seed);
        }, calls);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var fitting = (int)Math.Clamp(Room - Position, 0, buffer.Length);
        Write(buffer.ToArray(), 0, fitting);
        if (fitting < buffer.Length)
            throw new IOException("No space left on device");
    }
}
