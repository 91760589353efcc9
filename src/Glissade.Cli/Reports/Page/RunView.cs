using Glissade.Cli.Problems;
using Glissade.Cli.Runs;
using Glissade.Recording;

namespace Glissade.Cli.Reports.Page;

/// <summary>
/// A run as a page shows it, read without disturbing it. Its colour is its place among the page's runs.
/// </summary>
internal sealed record RunView(
    string Name, int Colour, RunInfo Info, History History, string ProblemText, bool IsRunning)
{
    public Entry.Answer? Answer =>
        History.Answers is [.., var last] && !(IsStudy && last.Value is null) ? last : null;

    /// <summary>At the answer.</summary>
    public MeasuredOutput[] Outputs =>
        [.. (Answer?.Outputs ?? []).Zip(Info.Outputs ?? [], (measured, output) => measured.For(output.ToOutput()))];

    /// <summary>Null unless the run is a fit that has stopped.</summary>
    public FitResult? Fit => Answer?.Fit?.ToResult();

    public bool IsStudy => Info.ByHand == true;

    /// <summary>The word for them.</summary>
    public string Calls => IsStudy ? "trials" : "calls";

    public Goal Goal => History.Header?.Goal ?? Goal.Minimize;

    public long Budget => History.Budget ?? Info.Budget;

    public long Failures => History.Failures.Sum(failure => failure.Count);

    public string State => IsRunning ? "still running"
        : IsStudy ? Phrases.Stop(Answer?.Stop ?? StopReason.Waiting, hasConverged: false)
        : History.Stop is { } stop ? Phrases.Stop(stop, Answer?.Converged ?? true)
        : "ended abruptly; it can be resumed";

    /// <summary>Whether it shares the page with other runs, and so has to be named wherever it appears.</summary>
    public bool IsOneOfSeveral { get; init; }

    public string Label => IsOneOfSeveral ? Name : "";

    public string Prefix => IsOneOfSeveral ? $"{Name}: " : "";

    /// <summary>Runs go by their folders' names, unless two share one.</summary>
    public static RunView[] Read(string[] folders)
    {
        var infos = Array.ConvertAll(folders, RunInfo.Read);
        var names = Array.ConvertAll(folders, folder => new DirectoryInfo(folder).Name);
        names = names.Distinct().Count() == names.Length ? names : folders;
        return [.. folders.Select((folder, i) =>
            Read(folder, names[i], i, infos[i]) with { IsOneOfSeveral = folders.Length > 1 })];
    }

    /// <summary>The answer's value, or else the method's guess of it, against calls or time.</summary>
    public IEnumerable<(double X, double Y)> Values(Func<Entry.Answer, double> across) =>
        History.Answers.Select(answer => (across(answer), answer.Value ?? answer.Estimate ?? double.NaN));

    private static RunView Read(string folder, string name, int colour, RunInfo info)
    {
        var (isRunning, history) = (RunFolder.IsLocked(folder), History.Read(folder));
        if (history.Header is { } header)
            info.RequireMatch(header, folder);
        var problem = TextFile.Read(Path.Combine(folder, RunFolder.ProblemName));
        return new(name, colour, info, history, problem.Text, isRunning);
    }
}
