using System.CommandLine;
using System.Text;
using Glissade.Cli.Problems;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;
using Glissade.Cli.Studies;

namespace Glissade.Cli.Commands;

internal static class AskCommand
{
    private static readonly Argument<string> Subject =
        new("PROBLEM|FOLDER") { Description = "A problem file, to begin a study; or else the study's folder." };

    private static readonly Option<string?> Out = Flags.Parsed(
        "--out", "FOLDER", "Where a new study is to be kept.", "a folder's name", text => text is "" ? null : text);

    private static readonly Option<long?> Count =
        Flags.Whole("--count", "How many trials to list. Those that are still open come first.", 1, Study.MostOpen);

    private static readonly Option<bool> New =
        new("--new") { Description = "List only new trials, while others are still open." };

    private static readonly Option<bool> Confirm =
        new("--confirm") { Description = "Ask for trials at the best setting, to measure it. That takes three." };

    private static readonly Option<bool> All = new("--all") { Description = "List every trial, and ask for none." };

    private static readonly Option<string?> Table = Flags.Parsed(
        "--table", "FILE.csv", "Write the table to a new file, marked for a spreadsheet as UTF-8.",
        "a file whose name ends in .csv", text => Path.GetExtension(text).ToLowerInvariant() is ".csv" ? text : null);

    public static Command Create()
    {
        var command = new Command("ask", "Print a table of experiments to make by hand.")
        {
            Subject, Out, Count, New, Confirm, All, Table, Flags.Budget, Flags.Seed,
        };
        command.SetAction(Run);
        return command.WithExamples(
            "ask problem.toml --out study --count 4", "ask study --count 4 --table tuesday.csv", "ask study --confirm");
    }

    private static void Run(ParseResult parsed)
    {
        if (Array.FindAll([All, Confirm, New], parsed.GetValue) is [var one, var other, ..])
            throw new InputException($"{one.Name} and {other.Name} contradict each other; keep one.");
        if (parsed.GetValue(Table) is { } taken && Path.Exists(taken))
            throw new InputException($"{taken} exists, and may hold results. Name another file with --table.");

        using var folder = Open(parsed);
        if (parsed.GetValue(All))
        {
            Write(parsed.GetValue(Table), folder, folder.Study.Trials);
            return;
        }
        var (before, open) = (folder.Study.Trials.Count, folder.OpenIds);
        var count = (int?)parsed.GetValue(Count) ?? UsualCount(parsed, folder.Problem.Options, open.Length);
        var trials = folder.OrExplain(() => Ask(parsed, folder.Study, count, open.Length));
        Write(parsed.GetValue(Table), folder, trials);
        foreach (var note in before == 0 ? folder.Study.Context.Notes : [])
            Console.Error.WriteLine($"note: {Terminal.Plain(Wording.Named(note, folder.Problem.Names))}");
        foreach (var line in StudyPhrases.AfterAsking(folder, trials, open, isShort: trials.Count < count))
            Console.Error.WriteLine(line);
    }

    private static int UsualCount(ParseResult parsed, OptimizerOptions options, int open) => parsed.GetValue(Confirm)
        ? Solving.MeanEstimate.FewestCalls
        : Math.Min(Math.Max(parsed.GetValue(New) ? 0 : open, options.BatchWidth ?? 1), Study.MostOpen);

    private static IReadOnlyList<Trial> Ask(ParseResult parsed, Study study, int count, int open)
    {
        if (parsed.GetValue(Confirm) && double.IsNaN(study.Solution.Value))
            throw new InputException("There is nothing to confirm until some trial has a value.");
        if (parsed.GetValue(New) && open + count > Study.MostOpen)
            throw new InputException($"At most {Study.MostOpen} trials can be open, and {open} are.");
        return parsed.GetValue(Confirm) ? study.Confirm(count)
            : parsed.GetValue(New) ? [.. study.Ask(open + count).Skip(open)]
            : study.Ask(count);
    }

    /// <summary>The command that began a study may be given again, and then goes on with it.</summary>
    private static StudyFolder Open(ParseResult parsed)
    {
        var (subject, chosen) = (parsed.GetRequiredValue(Subject), parsed.GetValue(Out));
        var (flags, problem) = (Flags.Overrides(parsed), ProblemFile.PathOf(subject));
        if (RunInfo.IsIn(subject) && chosen is not null)
            throw new InputException($"{subject} is a run's folder already, so leave out --out.");
        if (!RunInfo.IsIn(subject) && chosen is null && File.Exists(problem))
            throw new InputException("A new study needs a folder to be kept in: add --out FOLDER.");
        if (chosen is not null && !RunInfo.IsIn(chosen))
            return StudyFolder.Begin(subject, chosen, flags);

        var path = chosen ?? subject;
        if (chosen is not null && TextFile.Read(problem).Text != TextFile.Read(ProblemFile.PathOf(path)).Text)
            throw new InputException($"{path} holds a run of another problem. Name another folder.");
        if (RunInfo.Read(path).Seed is var seed && seed != (flags.Seed ?? seed))
            throw new InputException($"--seed is {flags.Seed}, but the study in {path} was begun with {seed}.");
        return StudyFolder.Open(path, flags.Budget);
    }

    private static void Write(string? path, StudyFolder folder, IEnumerable<Trial> trials)
    {
        try
        {
            using var file = path is null ? null : new StreamWriter(File.Open(path, FileMode.CreateNew), Encoding.UTF8);
            Csv.WriteTrials(file ?? Console.Out, folder.Columns, trials);
        }
        catch (Exception error) when (RunFolder.IsFileFault(error))
        {
            throw new InputException($"Cannot write the table. {error.Message.TrimEnd('.')}. Its trials stay open.");
        }
    }
}
