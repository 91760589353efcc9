namespace Glissade.Cli.Studies;

/// <summary>
/// Finds the trial that each row of a table speaks of, so that a table can be told again, corrected or added to, and
/// nothing is lost or counted twice. A row with an id is that trial. Any other is a trial of the user's own, which is
/// known again by what it says and by the rows beside it. A <em>sheet</em> is a table with its later editions.
/// </summary>
internal sealed class Reconciliation
{
    // Settings are those of one experiment if no variable differs by more than this share of its range. If another
    // file gives another value too, they have to be nearer.
    private const double SameExperiment = 0.1, SameInOtherFile = 0.03;

    private readonly Study study;
    private readonly Extent extent;
    private readonly string file;
    private readonly List<string> warnings;
    private readonly ILookup<int, Trial> versions;

    // By its id, where each trial's result was first told from; and by sheet, the ids that its rows gave.
    private readonly Dictionary<int, TrialSource> origins;
    private readonly ILookup<int, int> idsIn;

    // The rows of this table: those whose trial has been found, which of them gave its id, and the rest.
    private readonly Dictionary<int, TrialRow> rowOf = [];
    private readonly HashSet<int> numbered = [];
    private readonly List<TrialRow> unmatched = [];

    /// <param name="study">It is not changed.</param>
    /// <param name="extent">The ranges of its variables.</param>
    /// <param name="file">The table's name.</param>
    /// <param name="warnings">Receives what was not taken as it stands.</param>
    public Reconciliation(Study study, Extent extent, string file, List<string> warnings)
    {
        (this.study, this.extent, this.file, this.warnings) = (study, extent, file, warnings);
        versions = study.Versions.ToLookup(version => version.Id);
        origins = study.Versions.Where(version => version is { IsOpen: false, Source: not null })
            .DistinctBy(version => version.Id).ToDictionary(version => version.Id, version => version.Source!);
        idsIn = origins.Where(each => each.Value.IsNumbered).ToLookup(each => each.Value.Sheet, each => each.Key);
    }

    /// <summary>
    /// The trials that the rows change or add, each with its line. One that is added may have the id 0.
    /// </summary>
    public List<(int Line, Trial Trial)> Changes(List<TrialRow> rows, bool hasIds)
    {
        unmatched.AddRange(rows.Where(row => row.Id is null));
        foreach (var alike in rows.Where(row => row.Id is not null).GroupBy(row => row.Id!.Value))
            MatchById(alike.Key, [.. alike]);
        if (unmatched.RemoveAll(row => row.Said.IsOpen) is > 0 and var idle)
            warnings.Add($"Rows with neither an id nor a result are ignored: {idle}.");
        MatchToldBefore();
        Match((row, trial) => trial.IsOpen && Distance(row, trial) <= (hasIds ? 0 : SameExperiment));
        var sheet = MatchCorrections() ?? 1 + origins.Values.Select(origin => origin.Sheet).DefaultIfEmpty().Max();

        (int, Trial) Change(TrialRow row, Trial trial) =>
            (row.Line, row.Over(trial) with { Source = new(file, sheet, numbered.Contains(trial.Id)) });
        var changed = rowOf.Where(each => IsNews(each.Value, each.Key))
            .Select(each => Change(each.Value, study.Find(each.Key) ?? each.Value.Said with { Id = each.Key }));
        return [.. changed.Concat(unmatched.Select(row => Change(row, row.Said))).OrderBy(change => change.Item1)];
    }

    /// <summary>One row is the trial with an id. Others that have it are repeats, or other experiments.</summary>
    private void MatchById(int id, List<TrialRow> rows)
    {
        var trial = study.Find(id);
        bool MayBeIt(TrialRow row) => trial is null
            ? row.HasSetting
            : !trial.HasResult || row.Said.IsOpen || WasSaid(row, id) || row.HasResultOf(trial)
                || Distance(row, trial) <= (trial.Source?.File == file ? SameExperiment : SameInOtherFile);
        var first = rows.Where(MayBeIt)
            .MinBy(row => (row.Said.IsOpen, !WasSaid(row, id), trial is null ? 0 : Distance(row, trial)));
        if (first is not null && numbered.Add(id))
            rowOf[id] = first;
        var others = rows.FindAll(row => !ReferenceEquals(row, first) && !row.Said.IsOpen);
        if (others.RemoveAll(row => first?.Said.Matches(row.Said) == true) > 0)
            warnings.Add($"Trial {id} stands twice with one result, and counts once. Clear the id of a true repeat.");
        foreach (var row in others)
            unmatched.Add(row.HasSetting ? row : row with { Said = row.Said with { X = trial!.X } });
    }

    /// <summary>
    /// A row that says what one of another day's sheet did is no copy, but a repeat with the same result.
    /// </summary>
    private void MatchToldBefore()
    {
        var sheets = numbered.Where(id => !rowOf[id].Said.IsOpen).Select(SheetOf).ToHashSet();
        bool IsOfOtherDay(int sheet) => idsIn.Contains(sheet) && !sheets.Contains(sheet);
        bool MayBeIt(TrialRow row, Trial trial) =>
            row.Id is not null || sheets.Count == 0 || (IsOwn(trial) && !IsOfOtherDay(SheetOf(trial.Id)));
        Match((row, trial) => MayBeIt(row, trial) && WasSaid(row, trial.Id));
        Match((row, trial) => MayBeIt(row, trial) && row.HasResultOf(trial) && Distance(row, trial) == 0);
    }

    /// <summary>
    /// A table with all the ids of a sheet is a new edition of it, and may correct its other rows. A sheet without ids
    /// goes by any of its rows, or by the name of its file.
    /// </summary>
    /// <returns>That sheet, if there is one.</returns>
    private int? MatchCorrections()
    {
        var related = origins.Where(each => rowOf.ContainsKey(each.Key) || each.Value.File == file);
        var sheets = related.Select(each => each.Value.Sheet).ToHashSet();
        sheets.RemoveWhere(sheet => !idsIn[sheet].All(rowOf.ContainsKey));
        Match((row, trial) => IsOwn(trial) && sheets.Contains(SheetOf(trial.Id))
            && (Distance(row, trial) == 0 || (row.HasResultOf(trial) && idsIn.Contains(SheetOf(trial.Id)))));
        sheets.IntersectWith(rowOf.Keys.Select(SheetOf));
        return sheets.Count > 0 ? sheets.Max() : null;
    }

    /// <summary>Gives each row that is left the nearest trial that fits it, if any.</summary>
    private void Match(Func<TrialRow, Trial, bool> fits)
    {
        Trial[] candidates = [.. study.Trials.Where(trial => !rowOf.ContainsKey(trial.Id))];
        var pairs = from row in unmatched from trial in candidates where fits(row, trial) select (row, trial);
        foreach (var (row, trial) in pairs.OrderBy(pair => Distance(pair.row, pair.trial)).ToList())
        {
            if (!rowOf.ContainsKey(trial.Id) && unmatched.Remove(row))
                rowOf[trial.Id] = row;
        }
    }

    /// <summary>A row that is as its file last had it does not undo what another file has corrected since.</summary>
    private bool IsNews(TrialRow row, int id)
    {
        if (study.Find(id) is { } trial && !row.Changes(trial))
            return false;
        if (versions[id].LastOrDefault(version => version.Source?.File == file) is not { } last || row.Changes(last))
            return true;
        if (!row.Said.IsOpen)
            warnings.Add($"Trial {id} has been corrected since {file} told it, and the correction stands.");
        return false;
    }

    private bool WasSaid(TrialRow row, int id) => versions[id].Any(version => !version.IsOpen && !row.Changes(version));

    private int SheetOf(int id) => origins.GetValueOrDefault(id)?.Sheet ?? 0;

    private bool IsOwn(Trial trial) => origins.GetValueOrDefault(trial.Id) is { IsNumbered: false };

    /// <summary>The largest difference in a variable, as a share of its range. Another option counts as all.</summary>
    private double Distance(TrialRow row, Trial trial)
    {
        double[] x = [.. row.Said.X], y = [.. trial.X];
        double Apart(int i) => x[i] == y[i] ? 0
            : i >= extent.Numbers ? 1
            : Math.Max(Math.Abs(extent.Share(x, i) - extent.Share(y, i)), double.Epsilon);
        return Enumerable.Range(0, x.Length).Select(Apart).DefaultIfEmpty().Max();
    }
}
