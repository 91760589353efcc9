namespace Glissade;

/// <summary>
/// The opening, the method and the closing, within the budget. It knows no clock, and the order in which a batch is
/// answered leaves no trace in it, so the same values and commands always bring it to the same state.
/// </summary>
internal sealed class Course
{
    private readonly Incumbent incumbent;
    private readonly Stage searching;

    // Kept until the method makes another call, so that an answer is never measured twice.
    private (Closing Calls, Stage Stage)? closing;
    private StopReason? reason;
    private long pardoned, averaged;
    private double estimate = double.NaN;

    /// <summary>Starts a course, or one that stays closed until <see cref="Resume"/> gives it cause.</summary>
    public Course(ConvexSet set, OptimizerOptions options, StopReason? closed = null)
    {
        Run = new Run(set, options);
        incumbent = new Incumbent(Run);
        searching = new Stage(Steps().GetEnumerator(), new Batch(Run));
        Stop = reason = closed;
    }

    public Run Run { get; }

    public StopReason? Stop { get; private set; }

    public bool IsSearching => reason is null;

    private Stage Current => !IsSearching && closing is { Stage: var stage } ? stage : searching;

    // A method may need several batches to back out of a failing region, and a batch can hold d + 1 calls.
    private bool KeepsFailing =>
        Math.Min(Run.FailuresInARow, Run.Evaluations - pardoned) > 200 + 8L * searching.Batch.Probes.Count;

    /// <summary>The calls that are still to be answered, or null at the end. Asking again changes nothing.</summary>
    public Batch? Next()
    {
        while (Stop is null)
        {
            var batch = Current.Batch;
            batch.Narrow();
            if (batch.Count == 0)
                Advance();
            else if (batch.Uncharged <= (IsSearching ? Run.Remaining : Run.Budget - Run.Evaluations))
                return batch;
            else if (IsSearching)
                Close(StopReason.Budget);
            else
                Stop = reason;
        }
        return null;
    }

    /// <summary>Leaves the method where it is, and turns to measuring its answer.</summary>
    public void Close(StopReason why)
    {
        Settle();
        reason = why;
        if (double.IsNaN(Run.StartValue))
        {
            Stop = Run.Evaluations > 0 ? StopReason.Failed : why;
        }
        else if (closing is null)
        {
            var calls = new Closing(Run, incumbent);
            closing = (calls, new Stage(calls.Steps().GetEnumerator(), new Batch(Run)));
        }
    }

    /// <summary>Sets the budget, and returns to the method if what stopped it may no longer hold.</summary>
    public void Resume(long budget)
    {
        if (Stop == StopReason.Failed)
            pardoned = Run.Evaluations;
        var hasMoreRoom = reason == StopReason.Time || (reason == StopReason.Budget && budget > Run.Budget);
        if (hasMoreRoom || Stop == StopReason.Failed)
        {
            Settle();
            Stop = reason = null;
        }
        Run.Budget = budget;
    }

    /// <summary>The answer by every call told so far. Reading it changes nothing.</summary>
    public Solution Solution(StopReason stop)
    {
        var (calls, failures) = Current.Batch.Pending();
        var verdict = (IsSearching && calls > 0 ? Glimpse() : closing?.Calls ?? new Closing(Run, incumbent)).Verdict();
        var value = double.IsFinite(verdict.Value) ? verdict.Value : double.NaN;
        return new()
        {
            X = Run.ToUser(verdict.Point),
            Value = Run.Sign * value,
            Estimate = Run.Sign * estimate,
            StandardError = verdict.StandardError,
            Improvement = double.IsNaN(value) ? null : verdict.Improvement,
            ImprovementError = verdict.ImprovementError,
            Gap = Run.GapAt(value),
            Evaluations = Run.Evaluations + calls,
            Failures = Run.Failures + failures,
            LastFailure = Current.Batch.LastFailure ?? Run.LastFailure,
            Iterations = Run.Iterations,
            LinearMinimizations = Run.Domain.LinearMinimizations,
            Stop = stop,
            Method = Run.MethodName,
            Noise = Run.Noise,
            Seed = Run.Options.Seed,
            Notes = [.. Run.Notes],
        };
    }

    /// <summary>
    /// A closing that knows of the open batch. The incumbent must not: ties would go to early answers.
    /// </summary>
    private Closing Glimpse()
    {
        var newcomer = new Incumbent(Run);
        newcomer.Consider(searching.Batch.Probes);
        return new Closing(Run, newcomer.Value < incumbent.Value ? newcomer : incumbent);
    }

    private IEnumerable<Probes> Steps()
    {
        foreach (var probes in Opening.Steps(Run))
            yield return probes;
        if (double.IsNaN(Run.StartValue) || Run.Domain.Freedom == 0)
            yield break;
        foreach (var probes in Run.Options.Method.Steps(Run))
            yield return probes;
    }

    /// <summary>Hands a finished batch back to whoever asked for it, and takes the next.</summary>
    private void Advance()
    {
        Settle();
        if (!IsSearching)
            Stop = Current.MoveNext() ? null : reason;
        else if (KeepsFailing)
            Stop = StopReason.Failed;
        else if (!searching.MoveNext() || Run.GapAt(incumbent.Value) <= Run.Options.Tolerance)
            Close(StopReason.Converged);
        else if (searching.Batch.Count == 0)
            Close(StopReason.Budget);
        Average();
    }

    /// <summary>
    /// The guess of one iteration is mostly noise. These weights rest on the last tenth of them or so.
    /// </summary>
    private void Average()
    {
        if (Run.Iterations == averaged || !double.IsFinite(Run.Estimate))
            return;
        averaged = Run.Iterations;
        var weight = 10.0 / (averaged + 9);
        estimate = double.IsFinite(estimate) ? double.Lerp(estimate, Run.Estimate, weight) : Run.Estimate;
    }

    private void Settle()
    {
        var batch = Current.Batch;
        if (!batch.Charge())
            return;
        if (IsSearching)
            closing = null;
        if (IsSearching || Run.Noise == Noise.None)
            incumbent.Consider(batch.Probes);
    }

    /// <summary>A sequence of batches, and the one that is open.</summary>
    private sealed record Stage(IEnumerator<Probes> Steps, Batch Batch)
    {
        public bool MoveNext()
        {
            var hasMore = Steps.MoveNext();
            Batch.Open(hasMore ? Steps.Current : Probes.OutOfBudget);
            return hasMore;
        }
    }
}
