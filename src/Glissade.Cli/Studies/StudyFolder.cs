using Glissade.Cli.Problems;
using Glissade.Cli.Runs;
using Glissade.Recording;

namespace Glissade.Cli.Studies;

/// <summary>A study in a run's folder, which is locked against other processes until this is disposed of.</summary>
internal sealed class StudyFolder : IDisposable
{
    // A command holds a study for seconds, so another waits its turn for this long.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private StudyFolder(RunFolder folder, Problem problem, Func<Extent, RunInfo> describe)
    {
        (Folder, Problem) = (folder, problem);
        Study = OrExplain(() => Search.ByHand(problem.Set, problem.Options with { Journal = folder.Journal }));
        Info = describe(Extent.Of(Study.Context, problem.Choices.Select(choice => choice.Labels)));
    }

    public RunFolder Folder { get; }

    public Problem Problem { get; }

    public Study Study { get; }

    public RunInfo Info { get; }

    public Extent Extent => Info.Extent;

    public TrialColumns Columns => new(Info, Study.Trials);

    public int[] OpenIds => [.. Study.Trials.Where(trial => trial.IsOpen).Select(trial => trial.Id)];

    public static StudyFolder Begin(string path, string chosen, Overrides overrides)
    {
        var problem = ProblemFile.Load(path, overrides with { Caller = Caller.Person }).WithEarlierCalls();
        return Holding(RunFolder.Create(problem, chosen), folder =>
        {
            var study = new StudyFolder(folder, problem, extent => RunInfo.Of(problem, overrides, extent, folder.Path));
            folder.Describe(study.Info);
            folder.Keep();
            return study;
        });
    }

    /// <summary>Refuses a problem that a study cannot honour.</summary>
    public static void Check(Problem problem) => Refusing(problem, () => Search.ByHand(problem.Set, problem.Options));

    /// <param name="path">The folder.</param>
    /// <param name="budget">A new one, if any.</param>
    public static StudyFolder Open(string path, long? budget = null)
    {
        var info = RunInfo.Read(path);
        if (info.ByHand != true)
        {
            throw new InputException(
                $"{path} is the run of a program, and no study by hand. To go on from it by hand, name it in "
                + "run.earlier of a problem file, and begin with 'glissade ask PROBLEM --out FOLDER'.");
        }
        return Holding(RunFolder.Open(path, Patience), folder => new(folder, RecordedProblem.Load(path, info, new()
        {
            Caller = Caller.Person,
            Seed = info.Seed,
            Budget = budget ?? OrExplain(path, () => StudyJournal.BudgetIn(folder.Journal)) ?? info.Budget,
        }), describe: _ => info));
    }

    /// <summary>Takes in a table, and returns the trials that it has changed, each with its line.</summary>
    /// <inheritdoc cref="TrialsTable(string, Section, StudyFolder, List{string})"/>
    public (int Line, Trial Trial)[] Tell(string path, Section settings, List<string> warnings)
    {
        var table = new TrialsTable(path, settings, this, warnings);
        var reconciliation = new Reconciliation(Study, Extent, Path.GetFileName(path), warnings);
        var changes = reconciliation.Changes(table.Read(), table.HasIds);
        var told = OrExplain(() => Study.Tell(changes.Select(change => change.Trial)));
        return [.. changes.Zip(told, (change, trial) => (change.Line, trial))];
    }

    /// <summary>Does something with the study, and says what it refuses in the tool's words.</summary>
    public T OrExplain<T>(Func<T> act) => OrExplain(Folder.Path, () => Refusing(Problem, act));

    public void Dispose() => Folder.Dispose();

    // A limit on the size of files comes as an ArgumentOutOfRangeException.
    private static T Refusing<T>(Problem problem, Func<T> act)
    {
        try
        {
            return act();
        }
        catch (ArgumentException error) when (error is not ArgumentOutOfRangeException)
        {
            throw problem.Refusal(error);
        }
    }

    private static T OrExplain<T>(string path, Func<T> act)
    {
        try
        {
            return act();
        }
        catch (Exception error) when (RunFolder.IsFileFault(error) || error is InvalidDataException)
        {
            throw new InputException($"Cannot use {Path.Combine(path, RunFolder.JournalName)}. {error.Message}");
        }
    }

    private static StudyFolder Holding(RunFolder folder, Func<RunFolder, StudyFolder> open)
    {
        try
        {
            return open(folder);
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }
}
