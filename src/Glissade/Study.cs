using Glissade.Numerics;
using Glissade.Planning;
using Glissade.Recording;
using Glissade.Solving;
using Glissade.Studies;
using static System.FormattableString;

namespace Glissade;

/// <summary>
/// A search whose calls are experiments made by hand, begun by <see cref="Search.ByHand"/>. All that it knows is its
/// trials, so any of them can be changed, corrected or added at any time. It is for one thread at a time.
/// </summary>
public sealed class Study
{
    /// <summary>The wells of a large plate. The cost of a batch grows with the cube of those that are open.</summary>
    internal const int MostOpen = 384;

    private readonly Rounding rounding;
    private readonly StudyJournal? journal;
    private readonly Call[] earlier;
    private readonly SortedDictionary<int, Trial> trials = [];
    private readonly List<Trial> versions = [];
    private Advisor? advisor;
    private Solution? solution;

    internal Study(ConvexSet set, OptimizerOptions options)
    {
        Context = StudyOptions.ContextOf(set, options);
        (rounding, earlier) = (new(Context.Domain), [.. new EarlierCalls(Context).Calls]);
        if (options.Fit is not null && Array.Exists(earlier, call => call.Residuals is null))
            throw Numbers.Refusal(nameof(options.Earlier), $"A fit by hand needs the residuals of each earlier call.");
        journal = options.Journal is { } stream ? new(stream, set, options) : null;
        if (journal?.DamagedLines > 0)
            Context.Note(Invariant($"Damaged lines in the journal: {journal.DamagedLines}. Tell again what it lacks."));
        foreach (var version in journal?.Versions ?? [])
            Keep(Usable(version.Normalized(Context)));
    }

    /// <summary>All of them, by their ids, as they were last told.</summary>
    public IReadOnlyList<Trial> Trials => [.. trials.Values];

    /// <summary>The best setting so far. Its figures are predictions, unless trials have confirmed it.</summary>
    public Solution Solution => solution ??= new StudyAnswer(Context, rounding, Advisor, [.. Told]).Of(Trials);

    internal SolverContext Context { get; }

    /// <summary>Every state that a trial has had, in order.</summary>
    internal IReadOnlyList<Trial> Versions => versions;

    private IEnumerable<Trial> Told => trials.Values.Where(trial => trial.HasResult);

    private IEnumerable<Trial> Open => trials.Values.Where(trial => trial.IsOpen);

    private Advisor Advisor => advisor ??=
        new(Context, rounding, [.. earlier, .. Told.Select(trial => trial.ToCall(Context, rounding))]);

    /// <summary>
    /// The trials to make next: those that are still open, and then new ones. So asking twice gives the same. There are
    /// fewer only if the budget allows no more.
    /// </summary>
    /// <param name="count">How many.</param>
    public IReadOnlyList<Trial> Ask(int count)
    {
        // Nothing has been learnt since the latest were skipped, so the very same would be asked for again.
        var skipped = trials.Values.Reverse().TakeWhile(trial => !trial.HasResult).Where(trial => trial.IsSkipped);
        var taken = skipped.Concat(Open).TakeLast(MostOpen).Select(trial => rounding.PointOf(trial.X));
        return Issue(count, Open, confirms: false, missing => Advisor.Propose(missing, [.. taken]));
    }

    /// <summary>
    /// Likewise, trials at the best setting. Once three have a value, and until a later trial has, the answer stays
    /// there and its figures are their means.
    /// </summary>
    /// <param name="count">How many.</param>
    public IReadOnlyList<Trial> Confirm(int count)
    {
        if (Advisor.Model is null)
            throw new InvalidOperationException("There is nothing to confirm until some trial has a value.");
        var begun =
            trials.Values.LastOrDefault(trial => trial.HasResult || trial is { IsOpen: true, Confirms: not null });
        double[] setting = begun is { Confirms: { } asked, HasFailed: false } ? [.. asked] : Advisor.Best;
        var open = Open.Where(trial => trial.Confirms is not null);
        return Issue(count, open, confirms: true, missing => Enumerable.Repeat(setting, missing));
    }

    /// <summary>
    /// Each trial replaces the one with its id, or else is added. If any is refused, or the journal cannot be written,
    /// nothing changes. The budget does not limit what is told.
    /// </summary>
    /// <param name="told">What was really run, and what came of it.</param>
    /// <returns>The same, with their ids.</returns>
    /// <exception cref="ArgumentException">A setting is far outside the set, or a result is ill formed.</exception>
    public IReadOnlyList<Trial> Tell(params IEnumerable<Trial> told)
    {
        ArgumentNullException.ThrowIfNull(told);
        Trial[] given = [.. told.Select(trial => trial.Normalized(Context))];
        HashSet<int> taken = [0];
        foreach (var trial in given)
        {
            var fault = trial.Id > 0 && !taken.Add(trial.Id) ? new("it is told twice at once") : FaultOf(trial);
            var name = trial.Id > 0 ? Invariant($"trial {trial.Id}") : "a new trial";
            if (fault is not null)
                throw Numbers.Refusal(nameof(told), $"In {name}, {fault.Message}.");
        }
        var ids = new Queue<int>(FreeIds().Where(id => !taken.Contains(id)).Take(given.Length));
        given = Array.ConvertAll(given, trial => trial with
        {
            Id = trial.Id > 0 ? trial.Id : ids.Dequeue(),
            Confirms = trials.GetValueOrDefault(trial.Id)?.Confirms,
        });
        Record([.. given.Where(trial => trials.GetValueOrDefault(trial.Id)?.Matches(trial) != true)]);
        return given;
    }

    internal Trial? Find(int id) => trials.GetValueOrDefault(id);

    internal TrialFault? FaultOf(Trial trial) => TrialCheck.FaultOf(trial, Context);

    /// <summary>Adds the answer so far to the journal, for a report to show. False if that has it already.</summary>
    internal bool RecordAnswer()
    {
        var isStale = journal is { IsAnswerStale: true };
        journal?.Append(isStale ? [Entry.Answer.Of(Solution, time: 0, Solution.Stop)] : []);
        return isStale;
    }

    private IEnumerable<int> FreeIds() => Enumerable.InfiniteSequence(1, 1).Where(id => !trials.ContainsKey(id));

    private Trial[] Issue(int count, IEnumerable<Trial> open, bool confirms, Func<int, IEnumerable<double[]>> settings)
    {
        Require.That(count is >= 1 and <= MostOpen, count, Invariant($"from 1 to {MostOpen}"));
        Trial[] waiting = [.. open.Take(count)];
        var affordable = Context.Options.Budget - trials.Values.Count(trial => !trial.IsSkipped);
        if (Math.Min(count - waiting.Length, affordable) is not (> 0 and var missing))
            return waiting;
        Trial New(double[] x, int id) => new Trial(x) { Id = id, Confirms = confirms ? x : null }.Normalized(Context);
        Trial[] added = [.. settings((int)missing).Zip(FreeIds(), New)];
        Record(added);
        return [.. waiting, .. added];
    }

    private void Record(Trial[] changed)
    {
        journal?.Append([.. changed.Select(Entry.Experiment.Of)]);
        Array.ForEach(changed, Keep);
    }

    private void Keep(Trial trial)
    {
        if (trial.HasResult || trials.GetValueOrDefault(trial.Id) is { HasResult: true })
            (advisor, solution) = (null, null);
        versions.Add(trials[trial.Id] = trial);
    }

    /// <summary>A journal may have been begun with another set.</summary>
    private Trial Usable(Trial recorded) =>
        TrialCheck.FaultOf(recorded, Context, mostOutside: double.PositiveInfinity) is { Message: var fault }
            ? throw new InvalidDataException(Invariant($"The journal does not suit: in trial {recorded.Id}, {fault}."))
            : recorded;
}
