namespace Glissade.Cli.Tests;

internal static class Damage
{
    /// <summary>Copies of some bytes, each with a few seeded cuts, repeats and changes.</summary>
    public static IEnumerable<byte[]> Of(byte[] bytes, int count)
    {
        var random = new Random(1);
        var syntax = "[]{}\"'=,.;:#\\-+e09 \t\r\n"u8.ToArray();
        for (var i = 0; i < count; i++)
        {
            var copy = bytes;
            for (var edits = random.Next(1, 4); edits > 0 && copy.Length > 0; edits--)
            {
                var (start, other) = (random.Next(copy.Length), random.Next(copy.Length));
                var end = Math.Min(start + random.Next(1, 30), copy.Length);
                copy = random.Next(5) switch
                {
                    0 => [.. copy[..start], .. copy[end..]],
                    1 => [.. copy[..other], .. copy[start..end], .. copy[other..]],
                    2 => [.. copy[..start], (byte)random.Next(256), .. copy[(start + 1)..]],
                    _ => [.. copy[..start], syntax[random.Next(syntax.Length)], .. copy[(start + random.Next(2))..]],
                };
            }
            yield return copy;
        }
    }
}
