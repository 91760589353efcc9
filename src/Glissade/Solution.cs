using System.Text.Json.Serialization;
using Glissade.Analysis;
using Glissade.Reporting.Page;

namespace Glissade;

/// <summary>What a run found, what it cost and why it ended. Values are in the user's units and sign.</summary>
public sealed class Solution
{
    internal Solution() { }

    /// <summary>The answer: a point of the set.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>The same by name. Null unless the run is over a <see cref="Glissade.Space"/>.</summary>
    public Parameters? Parameters => Space?.Read(X);

    /// <summary>
    /// The objective at <see cref="X"/>. Under noise, the mean of fresh calls that played no part in choosing it.
    /// NaN if the run ended before any such call succeeded.
    /// </summary>
    public double Value { get; internal init; }

    /// <summary>
    /// Whether the value and the outputs, with their errors and intervals, are what the model of a <see cref="Study"/>
    /// predicts, and were not measured.
    /// </summary>
    public bool IsPredicted { get; internal init; }

    /// <summary>The standard error of <see cref="Value"/>; null for an exact objective or a single call.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>
    /// A range that covers the true mean in 95% of runs. Null if it is exact, or fewer than three calls measured it.
    /// </summary>
    public (double Low, double High)? Interval { get; internal init; }

    /// <summary>Each of <see cref="OptimizerOptions.Outputs"/> at <see cref="X"/>, in order.</summary>
    public IReadOnlyList<MeasuredOutput> Outputs { get; internal init; } = [];

    /// <summary>
    /// If any <see cref="Output.Goal"/> is set, the best trade-offs within the limits, with the best value first.
    /// <see cref="X"/> is a balanced member. Otherwise it is empty.
    /// </summary>
    public IReadOnlyList<FrontMember> Front { get; internal init; } = [];

    /// <summary>Null unless the run is a fit.</summary>
    public FitResult? Fit { get; internal init; }

    /// <summary>
    /// The worst verdict on any output. If a limit is broken, the answer for an exact objective is the call that came
    /// nearest to meeting them all.
    /// </summary>
    public Feasibility Feasibility => OutputClaims.Worst(Outputs.Select(output => output.Feasibility));

    /// <summary>Whether <see cref="Feasibility"/> is <see cref="Feasibility.Met"/>.</summary>
    public bool Feasible => Feasibility == Feasibility.Met;

    /// <summary>
    /// Whether <see cref="X"/> meets its limits and has passed a test of local optimality, whatever ended the run.
    /// Only an exact objective can pass.
    /// </summary>
    public bool Converged { get => field && Feasible; internal init; }

    /// <summary>By how much the answer beats the start; null if either was not measured, or for a front.</summary>
    public double? Improvement { get; internal init; }

    /// <summary>
    /// The standard error of <see cref="Improvement"/>; null for an exact objective or a single call.
    /// </summary>
    public double? ImprovementError { get; internal init; }

    /// <summary>
    /// An estimated bound on the distance from <see cref="Value"/> to the optimal value, valid if the objective is
    /// convex. Null where the method has none, or has seen that the objective is not convex; and with
    /// discrete or logarithmic variables, rules, open bounds, or limits on outputs that the search has had to heed.
    /// </summary>
    public double? Gap { get; internal init; }

    /// <summary>Every call made, of any purpose.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>The calls that gave no number.</summary>
    public long Failures { get; internal init; }

    /// <summary>What the latest failed call said, if any failed.</summary>
    public string? LastFailure { get; internal init; }

    /// <summary>The iterations that the method completed.</summary>
    public long Iterations { get; internal init; }

    /// <summary>How often a linear function was minimised over the set.</summary>
    public long LinearMinimizations { get; internal init; }

    /// <summary>Why the run ended.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>The <see cref="Glissade.Method.Name"/> of the method that ran.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>The noise that the run was told of or found; Auto if it ended before finding out.</summary>
    public Noise Noise { get; internal init; }

    /// <summary>The seed that repeats this run.</summary>
    public long Seed { get; internal init; }

    /// <summary>
    /// What a user should know, a line each: why this method, a repaired start, other valleys, values that drift.
    /// </summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>
    /// What matters at the answer, how far each variable may move, and what each limit costs. It is worked out when it
    /// is first read, which calls any rules and any set of your own again, but never the objective.
    /// </summary>
    [JsonIgnore]
    public Explanation Explanation => Evidence?.Explain(this) ?? new();

    /// <summary>The calls, other than any <see cref="OptimizerOptions.Earlier"/> ones.</summary>
    [JsonIgnore]
    public CallHistory History => Evidence?.History ?? CallHistory.Empty;

    internal Evidence? Evidence { get; init; }

    internal Space? Space { get; init; }

    /// <summary>The notes on the answer itself, which may change for as long as the run goes on.</summary>
    internal IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>
    /// The method's own guess of the objective at <see cref="X"/>, for as long as nothing is measured.
    /// </summary>
    internal double Estimate { get; init; } = double.NaN;

    /// <summary>How long the run has taken.</summary>
    internal double Seconds { get; set; }

    /// <summary>All those of a study. Otherwise null.</summary>
    internal IReadOnlyList<Trial>? Trials { get; init; }

    /// <summary>The page that <c>glissade report</c> writes, as HTML that has no script and fetches nothing.</summary>
    /// <param name="title">What to call the problem.</param>
    /// <param name="names">One for each variable. By default those of any space, or else x1, x2 and so on.</param>
    public string Report(string title = "Glissade", IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(title);
        Require.That(names is null || names.Count == X.Length, names?.Count, "one for each variable", nameof(names));
        return ReportPage.Of(() => [SolutionView.Of(this, title, names)]);
    }
}

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>The budget has no room for another iteration.</summary>
    Budget,

    /// <summary>The tolerance was met, or more calls would not help.</summary>
    Converged,

    /// <summary>The time limit was reached.</summary>
    Time,

    /// <summary>The caller asked to stop.</summary>
    Cancelled,

    /// <summary>The objective kept failing; see <see cref="Solution.LastFailure"/>.</summary>
    Failed,

    /// <summary>The value reached <see cref="OptimizerOptions.Target"/>.</summary>
    Target,

    /// <summary>The objective kept improving towards an open bound, as far as the run could follow it.</summary>
    Unbounded,

    /// <summary>A <see cref="Study"/> has not ended, and waits for more trials.</summary>
    Waiting,
}
