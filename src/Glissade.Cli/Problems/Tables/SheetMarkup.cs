using System.Globalization;
using System.Xml;
using System.Xml.Linq;

namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// What a sheet's XML says of its cells besides their values. ExcelDataReader returns a blank for an error, for a
/// formula without a result and for a merged cell, and a blank bound would mean "no bound".
/// </summary>
internal sealed class SheetMarkup
{
    private readonly Dictionary<CellAddress, UnreadableCell> unreadable = [];
    private readonly CellSet formulas = new(), stored = new();
    private readonly List<CellRange> arrayFormulas = [], merges = [];
    private readonly bool needsRecalculation;
    private bool hasNonZeroResult;

    public SheetMarkup(XmlReader xml, bool needsRecalculation)
    {
        this.needsRecalculation = needsRecalculation;
        // A row or a cell without an address follows the one before.
        CellAddress at = default;
        while (!xml.EOF)
        {
            var name = xml.NodeType == XmlNodeType.Element ? xml.LocalName : "";
            if (name == "c")
            {
                at = xml["r"] is { } address ? CellAddress.Parse(address) : at with { Column = at.Column + 1 };
                Add(at, (XElement)XNode.ReadFrom(xml));
                continue;
            }
            if (name == "row")
                at = new(xml["r"] is { } line ? int.Parse(line, CultureInfo.InvariantCulture) : at.Line + 1, 0);
            else if (name == "mergeCell" && xml["ref"] is { } range)
                merges.Add(CellRange.Parse(range));
            xml.Read();
        }
    }

    /// <summary>A row's values, with a marker in place of each that cannot be taken as it is.</summary>
    public object[] Annotate(int line, IEnumerable<object> values)
    {
        var (merged, arrays) = (merges.FindAll(CrossesRow), arrayFormulas.FindAll(CrossesRow));
        return [.. values.Select((value, i) => Annotate(new(line, i + 1), value, merged, arrays))];

        bool CrossesRow(CellRange range) => range.First.Line <= line && line <= range.Last.Line;
    }

    private object Annotate(CellAddress at, object value, List<CellRange> merged, List<CellRange> arrays)
    {
        foreach (var range in merged)
        {
            if (range.Contains(at) && at != range.First && stored.Contains(range.First))
                return UnreadableCell.Merged(at, range.First);
        }
        if (unreadable.TryGetValue(at, out var cell))
            return cell;
        if (!formulas.Contains(at) && !arrays.Exists(range => range.Contains(at)))
            return value;
        // Libraries that cannot calculate store nothing, or store 0 and ask for a recalculation.
        // LibreOffice keeps those zeros and drops the request, which leaves a sheet where every formula gives 0.
        return !stored.Contains(at) || (needsRecalculation && value is "" or 0.0) ? UnreadableCell.Uncalculated(at)
            : needsRecalculation || (value is 0.0 && !hasNonZeroResult) ? new StaleCell(value)
            : value;
    }

    private void Add(CellAddress at, XElement cell)
    {
        var (type, value, formula) = (cell.Attribute("t")?.Value, Child("v")?.Value, Child("f"));
        if (type == "e")
            unreadable[at] = UnreadableCell.Error(at, value ?? "#N/A");
        if (value is { Length: > 0 } || (value is "" && type == "str") || Child("is") is not null)
            stored.Add(at);
        if (formula is not null)
            formulas.Add(at);
        hasNonZeroResult |= formula is not null && value is not (null or "" or "0");
        // Only the first cell of an array formula holds the formula.
        if (formula?.Attribute("t")?.Value is "array" or "dataTable" && formula.Attribute("ref")?.Value is { } cells
            && CellRange.Parse(cells) is var range && range.First != range.Last)
        {
            arrayFormulas.Add(range);
        }

        XElement? Child(string name) => cell.Element(cell.Name.Namespace + name);
    }
}
