using System.CommandLine;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Commands;

internal static class ReportCommand
{
    private static readonly Argument<string[]> Folders = new("FOLDER")
    {
        Description = "A run's folder, or a folder of runs. Several runs are overlaid.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string?> Out = Flags.Parsed(
        "--out", "FILE.html", "The page to write; by default report.html, in the run's folder if there is only one.",
        "a file whose name ends in .html",
        text => Path.GetExtension(text).ToLowerInvariant() is ".html" or ".htm" ? text : null);

    public static Command Create()
    {
        var command = new Command("report", "Write a page about one run or several, finished or not.") { Folders, Out };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(Folders), parsed.GetValue(Out)));
        return command.WithExamples("report runs/overnight", "report runs/adaptive runs/bundle --out comparison.html");
    }

    private static void Run(string[] given, string? path)
    {
        var folders = given.SelectMany(RunsIn).DistinctBy(run => Path.GetFullPath(Path.Combine(run, "."))).ToArray();
        var page = RunViews.Page(folders);
        path ??= Path.Combine(folders is [var only] ? only : "", "report.html");
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, page);
        }
        catch (Exception error) when (RunFolder.IsFileFault(error))
        {
            throw new InputException($"Cannot write {path}. {error.Message.TrimEnd('.')}. Name another with --out.");
        }
        Console.WriteLine(path);
    }

    private static string[] RunsIn(string folder) =>
        !RunInfo.IsIn(folder) && RunInfo.RunsUnder(folder) is [_, ..] runs ? runs : [folder];
}
