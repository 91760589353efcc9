using System.Text.RegularExpressions;
using Glissade.Cli.Problems;
using Glissade.Cli.Problems.Tables;
using Glissade.Studies;

namespace Glissade.Cli.Studies;

/// <summary>
/// Reads a table of trials as a spreadsheet has saved it. Each cell has cost an experiment, so whatever may hold a
/// result and cannot be read is a fault, which names the cell.
/// </summary>
internal sealed partial class TrialsTable
{
    private readonly Problem problem;
    private readonly Study study;
    private readonly TableFile table;
    private readonly CallColumns columns;
    private readonly List<string> warnings;
    private readonly NumberStyle style;
    private readonly OptionCells options;
    private readonly int[] numbers;

    /// <param name="path">The table's.</param>
    /// <param name="settings">Any sheet, encoding and decimal mark.</param>
    /// <param name="folder">Its study checks each row, and is not changed.</param>
    /// <param name="warnings">Receives what was read, but may not be what the user meant.</param>
    public TrialsTable(string path, Section settings, StudyFolder folder, List<string> warnings)
    {
        (problem, study, this.warnings, options) = (folder.Problem, folder.Study, warnings, new(path, warnings));
        var asked = folder.Columns;
        var (named, stem, key) = (asked.Named, asked.Stem, asked.Results[0]);
        string[] known = [CallHeadings.Id, .. problem.Names, .. named.Variables, .. named.Outputs];
        var kind = new TableKind("trials", key, known.SelectMany(CallHeadings.Spellings), Place: null);
        table = TableFile.Read(path, settings, kind)
            ?? throw new InputException($"{path}: there is no header row with a '{key}' column, as 'ask' prints it.");
        columns = new(table, problem.Names, problem.Options.Outputs, named, warnings, stem, hasIds: true);
        if (columns.IsHistory)
            throw new InputException($"{path} is the history of an answer, and holds no trials.");
        numbers = [.. columns.Variables.Take(problem.Numbers).Where(column => column >= 0)];
        int[] numeric = [.. numbers, .. columns.Results, .. columns.Outputs, columns.StandardError];
        style = table.StyleOf(
            from row in table.Rows
            where Array.Exists(numeric, column => NumberStyle.IsNumber(row.Cells.ElementAtOrDefault(column)))
            from column in numeric
            let cell = row.Cells.ElementAtOrDefault(column) ?? ""
            select new Setting(path, row.Line, Key: "", (cell as StaleCell)?.Value ?? cell));
    }

    public bool HasIds => columns.Id >= 0;

    public List<TrialRow> Read()
    {
        var (rows, remarks, hasId) = (new List<TrialRow>(), new Mentions(), false);
        var choices = columns.Variables[problem.Numbers..];
        var summaries = new SummaryRows(table.Path, isOption: (column, _) => hasId || choices.Contains(column));
        foreach (var row in table.Rows)
        {
            table.RefuseQuotedRows(row, numbers.Length > 0 ? numbers : columns.Results);
            if (IsRemark(row))
            {
                remarks.Add(string.Join(' ', row.Cells.OfType<string>()).Trim(), row.Line);
                continue;
            }
            var id = IdOf(row);
            hasId = id is not null;
            summaries.RefuseIncomplete(row, [.. columns.Variables.Append(columns.Id).Where(column => column >= 0)]);
            table.CheckLength(row, lastRead: -1);
            rows.Add(Checked(row, new(row.Line, id, TrialOf(row, id is null ? null : study.Find(id.Value)))));
            summaries.Observe(row, rows[^1].Said.Value ?? double.NaN);
        }
        summaries.Conclude();
        if (remarks.Count > 0)
            warnings.Add($"{table.Path}: these rows hold no trial, and are ignored: {remarks}");
        return rows;
    }

    /// <summary>Such as a row of units, or a footnote.</summary>
    private bool IsRemark(Row row) => !table.IsUnsplit(row)
        && !numbers.Append(columns.Id).Any(column => NumberStyle.IsNumber(row.Cells.ElementAtOrDefault(column)))
        && !columns.Results.Select(column => row.Cells.ElementAtOrDefault(column)).Any(IsResult);

    private static bool IsResult(object? cell) =>
        ResultCells.IsResult(cell) || (cell is string text && (Failure().IsMatch(text) || Skip().IsMatch(text)));

    private int? IdOf(Row row)
    {
        var cell = Cell(row, columns.Id);
        if (cell is null || (cell.Value is string name && !NumberStyle.IsNumber(name.TrimStart('#', '\''))))
            return null;
        var number = cell.Value as double? ?? NumberText.Read($"{cell.Value}".Replace(',', '.'));
        return number is >= 1 and < 1e9 and var id && double.IsInteger(id)
            ? (int)id
            : throw cell.MustBe("a whole number of up to nine digits, or blank for a trial of your own");
    }

    private Trial TrialOf(Row row, Trial? known)
    {
        var trial = new Trial(SettingOf(row)) { Outputs = [.. columns.Outputs.Select(_ => double.NaN)] };
        var results = Array.ConvertAll(columns.Results, column => Cell(row, column));
        string[] words = [.. results.Select(cell => cell?.Value).OfType<string>()];
        if (Array.Exists(words, Skip().IsMatch))
            return trial with { IsSkipped = true };
        if (Array.Exists(words, Failure().IsMatch))
            return trial with { Value = double.NaN };
        var rule = $"a plain number, or blank, or '{TrialColumns.Failed}', or '{TrialColumns.Skipped}'";
        var given = Array.ConvertAll(results, cell => Number(cell, rule));
        trial = trial with
        {
            Outputs = [.. columns.Outputs.Select(column => Number(Cell(row, column)) ?? double.NaN)],
            StandardError = StandardError(Cell(row, columns.StandardError)),
        };
        double Residual(double? number, int i) => number
            ?? (i < known?.Residuals.Count ? known.Residuals[i]
                : problem.Options.Fit!.Observed?.ElementAtOrDefault(i) is double.NaN ? double.NaN
                : throw new InputException(table.Path, row.Line, $"{Place(row, columns.Results[i])} is empty."));
        return problem.Options.Fit is null ? trial with { Value = given[0] }
            : Array.TrueForAll(given, number => number is null) ? trial
            : trial with { Residuals = [.. given.Select(Residual)] };
    }

    private double? StandardError(Setting? cell) =>
        Number(cell) is var error && error < 0 ? throw cell!.MustBe("at least 0") : error;

    private double[] SettingOf(Row row)
    {
        var cells = Array.ConvertAll(columns.Variables, column => Cell(row, column));
        if (Array.TrueForAll(cells, cell => cell is null))
            return [];
        return [.. cells.Select((cell, i) => cell is null
            ? throw new InputException(table.Path, row.Line, $"{Place(row, columns.Variables[i])} is empty.")
            : i < problem.Numbers ? Number(cell) ?? throw cell.MustBe("a plain number")
            : Option(cell, problem.Choices[i - problem.Numbers]))];
    }

    private int Option(Setting cell, NamedChoice choice) => options.Read(cell, choice) is >= 0 and var option
        ? option
        : throw cell.MustBe(Wording.Excerpt(Wording.OneOf(choice.Labels.Select(label => $"\"{label}\"")), 200));

    private TrialRow Checked(Row row, TrialRow read)
    {
        var asked = read.Id is { } id ? study.Find(id) : null;
        if (!read.HasSetting && asked is null)
        {
            return read.Said.IsOpen ? read : throw new InputException(table.Path, row.Line, read.Id is null
                ? $"{Place(row, columns.Results[0])} has a result, but its row has neither an id nor a setting."
                : $"{Place(row, columns.Id)} is {read.Id}, but there is no such trial, and the row has no setting.");
        }
        var said = read.Said.Normalized(study.Context);
        if (study.FaultOf(read.HasSetting ? said : said with { X = asked!.X }) is not var (message, variable))
            return read with { Said = said };
        int[] at = variable is { } i ? [columns.Variables[i]]
            : study.FaultOf(new Trial(said.X).Normalized(study.Context)) is null || !read.HasSetting ? columns.Results
            : numbers;
        var (first, last) = (new CellAddress(row.Line, at.Min() + 1), new CellAddress(row.Line, at.Max() + 1));
        var cells = first == last ? $"cell {first}" : $"cells {first} to {last}";
        throw new InputException(table.Path, row.Line, $"in {cells}, {Wording.Named(message, problem.Names)}.");
    }

    private string Place(Row row, int column) =>
        $"{columns.Headings[column]}, in cell {new CellAddress(row.Line, column + 1)},";

    /// <summary>Null if it is blank.</summary>
    private Setting? Cell(Row row, int column) =>
        row.Cells.ElementAtOrDefault(column) is null or ""
            ? null
            : row.Read(column, columns.Headings[column], table.Path, warnings) with { Key = Place(row, column) };

    /// <summary>Null for a blank, and for what programs write in place of one.</summary>
    private double? Number(Setting? cell, string rule = "a plain number, or blank") => cell?.Value switch
    {
        null => null,
        string text when ResultCells.IsNothing(text) || Dash().IsMatch(text) => null,
        string text when !text.Any(char.IsDigit) && !NumberStyle.IsNumber(text) => throw cell.MustBe(rule),
        _ => style.Read(cell).Value as double? ?? throw cell.MustBe(rule),
    };

    [GeneratedRegex(@"^(fail(s|ed|ure)?|error|crash(ed)?|[-+]?nan)[.!]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Failure();

    [GeneratedRegex(@"^(skip(ped)?|spoil(t|ed)|lost|cancell?ed)[.!]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Skip();

    [GeneratedRegex(@"^(\p{Pd}+|#N/A)$")]
    private static partial Regex Dash();
}
