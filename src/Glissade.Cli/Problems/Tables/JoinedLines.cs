namespace Glissade.Cli.Problems.Tables;

/// <summary>Lines as one text, with a line feed after each.</summary>
internal sealed class JoinedLines(IEnumerable<string> lines) : TextReader
{
    private readonly IEnumerator<string> source = lines.GetEnumerator();
    private ReadOnlyMemory<char> rest;

    public override int Read()
    {
        Span<char> next = stackalloc char[1];
        return Read(next) > 0 ? next[0] : -1;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (rest.IsEmpty && source.MoveNext())
            rest = (source.Current + "\n").AsMemory();
        var count = Math.Min(buffer.Length, rest.Length);
        rest.Span[..count].CopyTo(buffer);
        rest = rest[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
