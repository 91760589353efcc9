using System.Globalization;

namespace Glissade.Cli.Problems.Tables;

/// <summary>A cell's place in a sheet, counted from 1, as in C3.</summary>
internal readonly record struct CellAddress(int Line, int Column)
{
    private const int Letters = 26;

    /// <exception cref="FormatException">It is not letters followed by digits.</exception>
    public static CellAddress Parse(string text)
    {
        var letters = text.TakeWhile(char.IsAsciiLetter).ToArray();
        var column = letters.Aggregate(0, (sum, letter) => Letters * sum + char.ToUpperInvariant(letter) - 'A' + 1);
        return new(int.Parse(text.AsSpan(letters.Length), CultureInfo.InvariantCulture), column);
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Name(Column)}{Line}");

    private static string Name(int column) =>
        column < 1 ? "" : Name((column - 1) / Letters) + (char)('A' + (column - 1) % Letters);
}

/// <summary>A rectangle of cells, as in C2:D5.</summary>
internal readonly record struct CellRange(CellAddress First, CellAddress Last)
{
    public static CellRange Parse(string text)
    {
        var corners = text.Replace("$", "").Split(':');
        return new(CellAddress.Parse(corners[0]), CellAddress.Parse(corners[^1]));
    }

    public bool Contains(CellAddress cell) =>
        cell.Line >= First.Line && cell.Line <= Last.Line && cell.Column >= First.Column && cell.Column <= Last.Column;
}

/// <summary>A set of cells, which takes about a bit for each where they fill their columns.</summary>
internal sealed class CellSet
{
    private const int LinesPerWord = 64;

    private readonly Dictionary<CellAddress, ulong> words = [];

    public void Add(CellAddress cell) => words[WordOf(cell)] = words.GetValueOrDefault(WordOf(cell)) | BitOf(cell);

    public bool Contains(CellAddress cell) => (words.GetValueOrDefault(WordOf(cell)) & BitOf(cell)) != 0;

    private static CellAddress WordOf(CellAddress cell) => cell with { Line = cell.Line / LinesPerWord };

    private static ulong BitOf(CellAddress cell) => 1UL << (cell.Line % LinesPerWord);
}
