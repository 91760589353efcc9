namespace Glissade.Cli.Problems.Tables;

/// <summary>A cell that must not pass for a blank or a zero. It is an error only where its value is needed.</summary>
/// <param name="Address">Where it is.</param>
/// <param name="Problem">The rest of a message whose subject is the cell, with the remedy.</param>
/// <param name="LooksBlank">Whether a row of nothing but such cells is a blank row.</param>
internal sealed record UnreadableCell(CellAddress Address, string Problem, bool LooksBlank = false)
{
    /// <summary>The error that it shows, if that is what is wrong.</summary>
    public string? ErrorCode { get; private init; }

    public static UnreadableCell Error(CellAddress address, string code) =>
        new(address, $"shows the error {Wording.Excerpt(code)}. Correct its formula, or type a value.")
        {
            ErrorCode = code,
        };

    public static UnreadableCell Uncalculated(CellAddress address) =>
        new(address, $"is a formula that was never calculated. {StaleCell.Remedy}");

    public static UnreadableCell Merged(CellAddress address, CellAddress first) =>
        new(address, $"is merged with {first}. Unmerge the cells, and fill in each.", LooksBlank: true);
}

/// <summary>A formula's stored result, where there is reason to doubt that it is up to date.</summary>
internal sealed record StaleCell(object Value)
{
    // By default, LibreOffice saves the stored results again without recalculating them.
    public const string Remedy = "Open the workbook in a spreadsheet, recalculate it (Ctrl+Alt+F9 in Excel, "
        + "Ctrl+Shift+F9 in LibreOffice) and save it, or write values in place of the formulas.";
}
