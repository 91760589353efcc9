using Glissade.Cli.Runs;

namespace Glissade.Cli.Reports;

/// <summary>Writes the answer and the history into a run's folder. Each returns whether it succeeded.</summary>
internal static class ResultFiles
{
    public static bool SaveAnswer(RunFolder folder, Result result) =>
        folder.Save(RunFolder.SolutionName, file => Csv.WriteSolution(file, result))
            && folder.Save(RunFolder.ResultName, file => file.WriteLine(result.ToJson()));

    public static bool SaveHistory(RunFolder folder, IReadOnlyList<string> names) =>
        folder.Save(RunFolder.HistoryName, file => Csv.WriteHistory(file, History.Read(folder.Path), names));
}
