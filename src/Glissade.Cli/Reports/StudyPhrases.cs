using Glissade.Cli.Studies;
using static Glissade.Cli.Studies.TrialColumns;

namespace Glissade.Cli.Reports;

/// <summary>What <c>ask</c> and <c>tell</c> say that they have done.</summary>
internal static class StudyPhrases
{
    private const int MostListed = 12;

    public static IEnumerable<string> AfterAsking(
        StudyFolder folder, IReadOnlyList<Trial> trials, int[] waiting, bool isShort)
    {
        if (trials.Where(trial => waiting.Contains(trial.Id)).ToArray() is [_, ..] again)
            yield return $"Still open, and listed again: {Ids(again)}.";
        if (isShort)
            yield return $"The budget of {folder.Problem.Options.Budget:N0} allows no more trials. --budget raises it.";
        if (trials.Count == 0)
            yield break;
        var column = folder.Columns.Stem is { } stem ? $"{stem}1, {stem}2 and so on" : "value";
        var outputs = folder.Problem.Options.Outputs.Count > 0 ? " and the outputs" : "";
        yield return $"Fill in {column}{outputs}, and change any setting to what was really run. In place of a number, "
            + $"write '{Failed}' if the setting does not work, or '{Skipped}' to leave the row out.";
        yield return $"Then: glissade tell {Paths.Argument(folder.Folder.Path)} TABLE";
    }

    /// <param name="folder">The study, as it is now.</param>
    /// <param name="before">Its trials as they were, by id.</param>
    /// <param name="told">Those that have changed, each with its line in the table.</param>
    public static IEnumerable<string> AfterTelling(
        StudyFolder folder, Dictionary<int, Trial> before, IEnumerable<(int Line, Trial Trial)> told)
    {
        var byPast = told.ToLookup(each => before.GetValueOrDefault(each.Trial.Id)?.IsOpen);
        foreach (var alike in byPast[true].Select(each => each.Trial).GroupBy(State))
            yield return $"{alike.Key}: {Ids(alike)}.";
        foreach (var (line, trial) in byPast[null].Take(MostListed))
        {
            bool IsTwin(Trial other) => other.Id != trial.Id && other.HasResult && other.X.SequenceEqual(trial.X);
            var remark = folder.Study.Trials.FirstOrDefault(IsTwin) is { } twin ? $", a repeat of trial {twin.Id}" : "";
            yield return $"Added line {line} as trial {trial.Id}{remark}.";
        }
        foreach (var (_, trial) in byPast[false].Take(MostListed))
            yield return $"Corrected trial {trial.Id}: {Corrections(folder, before[trial.Id], trial)}.";
        if (byPast[null].Skip(MostListed).Concat(byPast[false].Skip(MostListed)).Count() is > 0 and var more)
            yield return $"{more:N0} more were added or corrected.";
        if (byPast.Count == 0)
            yield return "The table has nothing new.";
        if (folder.Study.Trials.Where(trial => trial.IsOpen).ToArray() is [_, ..] open)
            yield return $"Still open: {Ids(open)}. To close one, write '{Failed}' or '{Skipped}' as its value.";
    }

    private static string State(Trial trial) =>
        trial.IsOpen ? "Noted, without a value" : trial.IsSkipped ? "Skipped" : trial.HasFailed ? "Failed" : "Measured";

    private static string Ids(IEnumerable<Trial> trials) => trials.Select(trial => trial.Id).Order().ToArray() switch
    {
        [var only] => $"trial {only}",
        { Length: > MostListed } ids => $"{ids.Length:N0} trials",
        var ids => $"trials {string.Join(", ", ids)}",
    };

    private static string Corrections(StudyFolder folder, Trial was, Trial now)
    {
        var columns = new TrialColumns(folder.Info, [was, now]);
        static string Text(object? cell) => cell is null ? "blank" : Wording.Excerpt($"{cell}");
        var changes = columns.Headings.Zip(columns.Cells(was), columns.Cells(now))
            .Where(each => !Equals(each.Second, each.Third))
            .Select(each => $"{each.First} was {Text(each.Second)}, and is now {Text(each.Third)}");
        return string.Join("; ", changes);
    }
}
