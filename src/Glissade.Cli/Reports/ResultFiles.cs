using System.Text.Json;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Reports;

/// <summary>
/// Writes the answer and the history into a run's folder. Each file is tried by itself: on Windows, one that is open
/// in a spreadsheet cannot be replaced.
/// </summary>
internal static class ResultFiles
{
    /// <summary>Returns a message for each file that could not be written.</summary>
    public static string[] SaveAnswer(RunFolder folder, Result result) =>
    [
        .. Failures(
            folder,
            (RunFolder.ResultName, file => file.WriteLine(result.ToJson())),
            (RunFolder.SolutionName, file => Csv.WriteSolution(file, result))),
        .. result is { Problem.Options.Fit: { } options, Solution.Fit: { } fit }
            ? Failures(folder, (RunFolder.FitName, file => Csv.WriteFit(file, options, fit)))
            : [],
        .. result.Problem.Options.IsTradeoff && !result.IsInterim
            ? Failures(folder, (RunFolder.FrontName, file => Csv.WriteFront(file, result)))
            : [],
        .. result.Explanation is null ? [] : Failures(folder, (RunFolder.ExplanationName, file =>
            file.WriteLine(
                JsonSerializer.Serialize(StoredExplanation.Of(result.Solution), RunJson.Default.StoredExplanation)))),
    ];

    /// <inheritdoc cref="SaveAnswer"/>
    public static string[] SaveHistory(RunFolder folder, IReadOnlyList<string> names, Extent extent) => Failures(
        folder, (RunFolder.HistoryName, file => Csv.WriteHistory(file, RunJournal.Record(folder.Path), names, extent)));

    private static string[] Failures(RunFolder folder, params (string Name, Action<TextWriter> Write)[] files) =>
    [
        .. from file in files
           let fault = folder.Save(file.Name, file.Write)
           where fault is not null
           select $"{Path.Combine(folder.Path, file.Name)} is not up to date. {fault} If it is open in another "
               + "program, close it: 'glissade resume' writes it again, as 'glissade tell' does for a study.",
    ];
}
