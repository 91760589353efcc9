using Glissade.Cli.Problems;
using Glissade.Cli.Runs;
using Glissade.Reporting.Page;

namespace Glissade.Cli.Reports;

/// <summary>Reads runs for a page, without disturbing them.</summary>
internal static class RunViews
{
    public static string Page(string[] folders) => ReportPage.Of(() => Read(folders));

    /// <summary>Runs go by their folders' names, unless two share one.</summary>
    private static RunView[] Read(string[] folders)
    {
        var infos = Array.ConvertAll(folders, RunInfo.Read);
        var names = Array.ConvertAll(folders, folder => new DirectoryInfo(folder).Name);
        names = names.Distinct().Count() == names.Length ? names : folders;
        return [.. folders.Select((folder, i) =>
            Read(folder, infos[i]) with { Name = names[i], Colour = i, IsOneOfSeveral = folders.Length > 1 })];
    }

    private static RunView Read(string folder, RunInfo info)
    {
        var (isRunning, record) = (RunFolder.IsLocked(folder), RunJournal.Record(folder));
        if (record.Header is { } header)
            info.RequireMatch(header, folder);
        var text = TextFile.Read(Path.Combine(folder, RunFolder.ProblemName)).Text;
        return new(Title(info.Problem), info.Names, info.Extent, record)
        {
            Budget = record.Budget ?? info.Budget,
            Limits = [.. (info.Outputs ?? []).Select(output => output.ToOutput())],
            Rules = info.ToRules(),
            FitOptions = info.Fit?.ToOptions(),
            Explanation = record.Answers is [.., var last] ? RunExplanation.Of(folder, info, text, last) : null,
            Settings =
            [
                ("Problem", info.Problem),
                ("Started", $"{info.Started:yyyy-MM-dd HH:mm:ss zzz}, with release {record.Header?.Release}"),
                ("--workers", $"{info.Workers}"),
                ("--batch-width", $"{info.BatchWidth}"),
                ("--time-limit", $"{info.TimeLimit}"),
            ],
            ProblemText = text,
            Elsewhere = RunFolder.ResultName,
            IsStudy = info.ByHand == true,
            IsRunning = isRunning,
        };
    }

    /// <summary>The file's name, or its folder's if that says more. The path may come from another system.</summary>
    private static string Title(string path) => path.Split('/', '\\') switch
    {
        [.., { Length: > 0 } folder, "problem.toml"] => folder,
        var parts => parts[^1],
    };
}
