namespace Glissade.Cli.Problems.Tables;

/// <summary>The row that names a table's columns. Titles and comments may stand above it.</summary>
/// <param name="Row">Without the mark of a comment.</param>
/// <param name="Matches">How many of its cells are headings that the kind of table knows.</param>
/// <param name="IsComment">Whether it begins as a comment does, as with NumPy's savetxt.</param>
internal sealed record Header(Row Row, int Matches, bool IsComment)
{
    public const int MostRowsAbove = 100;

    /// <summary>Whether its mark can be nothing else, such as the heading of the rows' numbers.</summary>
    public bool IsSurelyComment { get; init; }

    /// <summary>Whether it has a heading besides the key, which a title seldom has.</summary>
    public bool IsFull => Matches > 1;

    /// <summary>The higher, the likelier. A comment that only speaks of the columns has more words.</summary>
    public (bool, bool, int, int) Likelihood => (IsFull, !IsComment, Matches, IsComment ? -Row.Width : 0);

    /// <summary>Null if no row has the key.</summary>
    public static Header? Find(IEnumerable<Row> rows, TableKind kind)
    {
        var (best, isAboveNumbers) = ((Header?)null, true);
        foreach (var (index, row) in rows.Index())
        {
            if (index > MostRowsAbove && best is { IsFull: true })
                break;
            if (Of(row, kind) is not { } header)
            {
                isAboveNumbers &= best is null || !row.HasNumber;
                continue;
            }
            // With one heading to go by, a title may be as likely as the header, which is nearer the numbers.
            var order = best is null ? 1 : header.Likelihood.CompareTo(best.Likelihood);
            if (order > 0 || (order == 0 && kind.HasOnlyKey && isAboveNumbers && !row.HasNumber))
                best = header;
        }
        return best;
    }

    /// <summary>Null if the row lacks the key.</summary>
    public static Header? Of(Row row, TableKind kind)
    {
        // A variable may be named "#a", and "# a" beside "a" is a count.
        var bare = kind.IsHeading(row.Cells[0]) ? null : row.Comment;
        var hidesHeading = bare is not null && kind.IsHeading(bare) && !row.Has(bare);
        if (hidesHeading || bare is "")
            row = row with { Cells = [bare!, .. row.Cells[1..]] };
        var matches = row.Cells.Where(kind.IsHeading).Distinct().Count();
        return row.Has(kind.Key) ? new(row, matches, bare is not null) { IsSurelyComment = hidesHeading } : null;
    }
}
