using System.CommandLine;
using Glissade.Cli.Problems;
using Glissade.Cli.Reports;
using Glissade.Cli.Studies;

namespace Glissade.Cli.Commands;

internal static class TellCommand
{
    private static readonly Argument<string> Folder = new("FOLDER") { Description = "The study's folder." };

    private static readonly Argument<string?> Table = new("TABLE")
    {
        Description = "The results, as CSV or xlsx. Without it, the answer so far is shown again.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string?>[] Reading =
    [
        new("--sheet") { HelpName = "NAME", Description = "The sheet, if a workbook has several that would do." },
        new("--decimal") { HelpName = "MARK", Description = "The decimal mark, if the numbers leave it in doubt." },
        new("--encoding") { HelpName = "NAME", Description = "The code page of a text that is not UTF-8." },
    ];

    public static Command Create()
    {
        var command = new Command("tell", "Take in a table of results, and show the best setting so far.")
        {
            Folder, Table, Flags.Json,
        };
        Array.ForEach(Reading, command.Add);
        command.SetAction(Run);
        return command.WithExamples("tell study monday.csv", "tell study results.xlsx --sheet Tuesday --json");
    }

    private static void Run(ParseResult parsed)
    {
        using var folder = StudyFolder.Open(parsed.GetRequiredValue(Folder));
        if (parsed.GetValue(Table) is { } path)
            Tell(folder, path, SettingsOf(parsed, path));
        var (record, extent) = (folder.Folder, folder.Extent);
        var result = new Result(folder.Problem, folder.Study.Solution, extent, record.Path) { Open = folder.OpenIds };
        folder.OrExplain(folder.Study.RecordAnswer);
        string[] unsaved =
            [.. ResultFiles.SaveAnswer(record, result), .. ResultFiles.SaveHistory(record, folder.Info.Names, extent)];
        Array.ForEach(unsaved, Warn);

        var hasAnswer = !double.IsNaN(result.Solution.Value);
        if (parsed.GetValue(Flags.Json))
            Console.WriteLine(result.ToJson());
        else if (hasAnswer)
            Summary.Write(result, isSaved: unsaved is []);
        else
            Console.WriteLine("No trial has given a value yet, so there is no best setting.");
        if (hasAnswer && OutputPhrases.Warning(result.Solution.Outputs, result.Solution.IsPredicted) is { } unmet)
            Warn(unmet);
    }

    private static void Tell(StudyFolder folder, string path, Section settings)
    {
        List<string> warnings = [];
        var before = folder.Study.Trials.ToDictionary(trial => trial.Id);
        var told = folder.Tell(path, settings, warnings);
        warnings.ForEach(Warn);
        foreach (var line in StudyPhrases.AfterTelling(folder, before, told))
            Console.Error.WriteLine(Terminal.Plain(line));
    }

    private static Section SettingsOf(ParseResult parsed, string path)
    {
        var settings = new Section(path, line: 0, name: "");
        foreach (var option in Reading.Where(option => parsed.GetValue(option) is not null))
            settings.Add(option.Name.TrimStart('-'), new(path, Line: 1, option.Name, parsed.GetValue(option)!));
        return settings;
    }

    private static void Warn(string warning) => Console.Error.WriteLine($"warning: {Terminal.Plain(warning)}");
}
