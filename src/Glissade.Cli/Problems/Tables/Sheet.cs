namespace Glissade.Cli.Problems.Tables;

/// <summary>A table, as found in a workbook's sheet or in a text.</summary>
/// <param name="Header">Its header.</param>
/// <param name="Rows">All that are not blank, from the top. They are read afresh each time, and not kept.</param>
/// <param name="Separator">What a text's rows were split at.</param>
internal sealed record Sheet(Header Header, IEnumerable<Row> Rows, char? Separator = null)
{
    public IEnumerable<Row> Body => Rows.Where(row => row.Line > Header.Row.Line);

    public IEnumerable<Row> BodyAndBlanks => Body.Prepend(Header.Row).Zip(Body).SelectMany(pair =>
    {
        var next = pair.First.Line + Math.Max(pair.First.SourceLines.Length, 1);
        return Enumerable.Range(next, pair.Second.Line - next).Select(line => new Row(line, [""])).Append(pair.Second);
    });

    /// <summary>In a table that shows no other sign of comments, a full row may start with a name like "#1".</summary>
    public bool IsComment(Row row) => row.Comment is not null
        && (Header.IsSurelyComment || Separator == Delimited.Spaces
            || (row.Width == 1 && row.Cells.Length < Header.Row.Cells.Length));
}
