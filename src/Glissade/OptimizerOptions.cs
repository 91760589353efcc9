using System.Collections.Immutable;

namespace Glissade;

/// <summary>How a run is to go. Only <see cref="Budget"/> has to be given.</summary>
public sealed record OptimizerOptions
{
    /// <summary>The most calls to the objective, of any purpose. A hard limit.</summary>
    public required long Budget { get; init; }

    /// <summary>Fixes every random choice, and the seeds that the objective is given.</summary>
    public long Seed { get; init; }

    /// <summary>Where to start; a central point of the set if null. The run takes a copy.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>
    /// The indices of the variables that are whole numbers in every call and in the answer. Each must belong to a
    /// <see cref="Box"/> or a <see cref="Simplex"/>, which may be part of a <see cref="ProductSet"/>.
    /// </summary>
    public IReadOnlyList<int> IntegerVariables { get; init; } = [];

    /// <summary>
    /// The indices of the variables that are searched by their order of magnitude. Each must belong to a
    /// <see cref="Box"/>, with a lower bound above zero.
    /// </summary>
    public IReadOnlyList<int> LogVariables { get; init; } = [];

    /// <summary>
    /// The indices of the variables that are categories. Each must belong to a <see cref="Box"/>, and each whole number
    /// within its bounds stands for an option. Their order means nothing, but the first is the start by default.
    /// </summary>
    public IReadOnlyList<int> ChoiceVariables { get; init; } = [];

    /// <summary>
    /// By the index of a variable, its step: it then takes only multiples of that, counted from its lower bound or else
    /// from 0. It must belong to a <see cref="Box"/>, or to a <see cref="Simplex"/> with no other size of step.
    /// </summary>
    public IReadOnlyDictionary<int, double> Steps { get; init; } = ImmutableDictionary<int, double>.Empty;

    /// <summary>
    /// By the index of a variable, the only numbers that it takes. It must belong to a <see cref="Box"/>, and those
    /// beyond its bounds are left out.
    /// </summary>
    public IReadOnlyDictionary<int, IReadOnlyList<double>> Values { get; init; } =
        ImmutableDictionary<int, IReadOnlyList<double>>.Empty;

    /// <summary>Conditions that no call breaks. A start that breaks one is moved, with a note.</summary>
    public IReadOnlyList<Rule> Rules { get; init; } = [];

    /// <summary>The further numbers that each call returns, in order, with any limits on them.</summary>
    public IReadOnlyList<Output> Outputs { get; init; } = [];

    /// <summary>If given, each call returns residuals in place of a value.</summary>
    public FitOptions? Fit { get; init; }

    /// <summary>
    /// Calls of the same objective that were made before. They cost no budget. Those outside the set, or without a
    /// value or a limited output, are skipped and counted in a note.
    /// </summary>
    public IReadOnlyList<EarlierCall> Earlier { get; init; } = [];

    /// <summary>
    /// Stops the run once the value is this good and the limits on outputs are met. Under noise, only once fresh calls
    /// show that.
    /// </summary>
    public double? Target { get; init; }

    /// <summary>Whether smaller or larger values are better.</summary>
    public Goal Goal { get; init; }

    /// <summary>How the objective's values vary from call to call.</summary>
    public Noise Noise { get; init; }

    /// <summary>Allows calls a little outside the set. The answer is inside it either way.</summary>
    public bool DefinedOutside { get; init; }

    /// <summary>The method, with its settings.</summary>
    public Method Method { get; init; } = new Auto();

    /// <summary>How many calls may run at once. Unless the run is asynchronous, the answer is the same.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>
    /// How many calls the default methods should ask for at a time; null leaves it to them. Wider batches keep more
    /// workers busy and get less from each call. Unlike <see cref="Workers"/>, it changes the answer.
    /// </summary>
    public int? BatchWidth { get; init; }

    /// <summary>
    /// Gives a free worker a new call at once, and never waits for a batch. It pays where calls differ in length. The
    /// answer then depends on their timing, and <see cref="BatchWidth"/> has no effect. Not for the paper's methods.
    /// </summary>
    public bool Asynchronous { get; init; }

    /// <summary>Stops the run once <see cref="Solution.Gap"/> is at most this, in the objective's units.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Stops the run within this time, with the answer so far.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// Whether an exact run that has converged may spend calls that are left on its <see cref="Solution.Explanation"/>:
    /// some five to ten a variable. Without them, that rests on the calls of the search alone.
    /// </summary>
    public bool Survey { get; init; } = true;

    /// <summary>Told of the state after every iteration.</summary>
    public IProgress<Snapshot>? Progress { get; init; }

    /// <summary>
    /// Records every call as it is answered. If the stream holds a journal already, the run replays it and goes on
    /// from its end, with no recorded call made again; <see cref="Budget"/> then counts those calls too. The stream
    /// stays open, and a fault in writing to it becomes one of the <see cref="Solution.Notes"/>.
    /// </summary>
    /// <remarks>Content that is not a journal is refused with an <see cref="InvalidDataException"/>.</remarks>
    public Stream? Journal { get; init; }

    /// <summary>Whether the objective fills in <see cref="Batch.Gradient"/>.</summary>
    internal bool HasGradient { get; init; }

    /// <summary>Whether the history keeps only enough calls to explain the answer, as a journal has them all.</summary>
    internal bool HasShortHistory { get; init; }

    /// <summary>Whether <see cref="Start"/> is the answer that <see cref="Earlier"/> led to.</summary>
    internal bool IsRestart { get; init; }

    /// <summary>What the options of the choices stand for, as a hash that a journal has to match.</summary>
    internal uint? Labels { get; init; }

    /// <summary>The one that these options were made for, if any.</summary>
    internal Space? Space { get; init; }

    internal bool IsTradeoff => Outputs.Any(output => output.Goal is not null);

    internal void Validate()
    {
        Require.That(Budget >= 1, Budget, "at least 1");
        Require.That(Workers >= 1, Workers, "at least 1");
        Require.That(BatchWidth is null or (>= 1 and <= 65_536), BatchWidth, "between 1 and 65536");
        Require.That(Tolerance is null or >= 0, Tolerance, "zero or more");
        Require.That(TimeLimit is not { Ticks: <= 0 }, TimeLimit, "longer than zero");
        Require.That(Enum.IsDefined(Goal), Goal, "Minimize or Maximize");
        Require.That(Enum.IsDefined(Noise), Noise, "Auto, None, Seeded or Independent");
        ArgumentNullException.ThrowIfNull(Method);
        Require.That(Journal is null or { CanWrite: true }, Journal, "open for writing");
        Require.That(Journal is null || !HasGradient, Journal, "null for an objective with a gradient");
        Require.That(double.IsFinite(Target ?? 0), Target, "finite");
        ValidateLists();
        ValidateGoals();
        Fit?.Validate();
        Require.That(Fit is null || Goal == Goal.Minimize, Goal, "Minimize in a fit");
    }

    internal void ValidateVariables(int dimension)
    {
        var rule = FormattableString.Invariant($"the index of a variable, from 0 to {dimension - 1}");
        (string Name, IEnumerable<int> Indices)[] kinds =
        [
            (nameof(IntegerVariables), IntegerVariables), (nameof(LogVariables), LogVariables),
            (nameof(ChoiceVariables), ChoiceVariables), (nameof(Steps), Steps.Keys), (nameof(Values), Values.Keys),
        ];
        foreach (var (name, indices) in kinds)
        {
            foreach (var index in indices)
                Require.That(index >= 0 && index < dimension, index, rule, name);
        }
    }

    private void ValidateGoals()
    {
        const int MostFurther = 3;
        string[] goals = [.. Outputs.Where(output => output.Goal is not null).Select(output => $"'{output.Name}'")];
        Require.That(
            goals.Length <= MostFurther, $"given a goal on {string.Join(", ", goals)}",
            "given at most three goals, for four objectives with the value", nameof(Outputs));
        Require.That(goals is [] || Target is null, Target, "left out with several objectives");
        Require.That(goals is [] || Tolerance is null, Tolerance, "left out with several objectives");
    }

    private void ValidateLists()
    {
        ArgumentNullException.ThrowIfNull(IntegerVariables);
        ArgumentNullException.ThrowIfNull(LogVariables);
        ArgumentNullException.ThrowIfNull(ChoiceVariables);
        ArgumentNullException.ThrowIfNull(Steps);
        ArgumentNullException.ThrowIfNull(Values);
        Require.That(Rules?.Contains(null) == false, "null, or holds null", "a list of rules", nameof(Rules));
        foreach (var given in Rules!)
            given.Validate();
        Require.That(Earlier?.Contains(null) == false, "null, or holds null", "a list of calls", nameof(Earlier));
        Require.That(Outputs?.Contains(null) == false, "null, or holds null", "a list of outputs", nameof(Outputs));
        HashSet<string> names = [];
        foreach (var output in Outputs!)
        {
            output.Validate();
            Require.That(names.Add(output.Name), $"given '{output.Name}' twice", "distinct in name", nameof(Outputs));
        }
        var isPlain = LogVariables.Count == 0 && Outputs.Count == 0;
        Require.That(!HasGradient || isPlain, "given", "without outputs and logarithmic variables", "gradient");
    }
}

/// <summary>Which way is better.</summary>
public enum Goal
{
    /// <summary>Smaller values are better.</summary>
    Minimize,

    /// <summary>Larger values are better.</summary>
    Maximize,
}

/// <summary>How an objective's values vary from call to call.</summary>
public enum Noise
{
    /// <summary>Not known: a few calls find out.</summary>
    Auto,

    /// <summary>The same point gives the same value.</summary>
    None,

    /// <summary>The same point and seed give the same value, so calls can share a scenario.</summary>
    Seeded,

    /// <summary>Every call differs.</summary>
    Independent,
}
