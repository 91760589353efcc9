using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving.Scheduling;

namespace Glissade.Solving;

/// <summary>
/// The parts of one run, its counts, and its answer so far. Points are in the coordinates of the
/// <see cref="Domain"/>, and smaller values are better.
/// </summary>
internal sealed class SolverContext
{
    // The calls that measure a noisy answer: a pair for so many calls of the budget, within these limits.
    private const int FewestFinalPairs = 2, CallsPerFinalPair = 50, MostFinalPairs = 40;

    // A short run measures its answer once for so many calls of the budget, up to the second number of times.
    private const int CallsPerAnswerCall = 15, AmpleForInterval = 4;

    // Before anything is claimed of an exact answer, it is repeated, and so is any outlier near it. A tiny budget
    // spares one such call for so many.
    private const int MostCheckingCalls = 2, CallsPerCheck = 8;

    // The choice of the answer only has to catch one that is plainly bad, and gets a pair for so many of those.
    private const int FinalPairsPerSelectionPair = 4, LeastBudgetToSelect = 20;

    // The slopes behind an exact fit's standard errors get this share of the budget, up to so many pairs a variable. If
    // it is less than one pair each, they get that only once the search has converged.
    private const double DifferenceShare = 0.15;
    private const int MostDifferenceRounds = 3;

    private readonly List<string> notes = [];
    private long streams;

    /// <param name="set">The user's.</param>
    /// <param name="options">Likewise.</param>
    /// <param name="log">The calls so far, if the run has been restarted.</param>
    public SolverContext(ConvexSet set, OptimizerOptions options, CallLog? log = null)
    {
        (Options, Budget, MethodName, Random) = (options, options.Budget, options.Method.Name, new(options.Seed));
        (Domain, Log) = (new Domain(set, options), log ?? new(set, options));
        var fit = options.Fit is null ? null : new FitCriterion(options.Fit, Domain.AffineDimension);
        (Values, Criterion, Region) = (new(options.Goal), new(options.Outputs, fit), new(Domain, Allowed()));
        Noise = new NoiseModel(options.Noise, Criterion);
        Ledger = new Ledger(Domain, Criterion, Noise, Values);
        Start = options.Start is { } start ? Domain.AcceptStart([.. start], Note) : Domain.Center.ToArray();
        Domain.Lattice?.Round(Start);
        if (AllowedStart.Find(Domain, Start, Stream(RandomStream.Rules)) is { } broken && options.Start is not null)
            Note($"The start breaks {broken}, so the run began at a point that does not.");
        Domain.Hold(Start);
        (Answer, Iterate, Incumbent, Guard) = ([.. Start], [.. Start], new(this), new(this));
        var isWide = !options.Method.IsReference && (options.Asynchronous || options.BatchWidth > 1);
        Scheduler = new(this, !isWide ? null : options.Asynchronous ? 1 : options.BatchWidth);
    }

    public OptimizerOptions Options { get; }

    public Domain Domain { get; }

    public FeasibleRegion Region { get; }

    public Guard Guard { get; }

    public ValueScale Values { get; }

    public Criterion Criterion { get; }

    public NoiseModel Noise { get; }

    public Ledger Ledger { get; }

    public CallLog Log { get; }

    public Incumbent Incumbent { get; }

    public Scheduler Scheduler { get; }

    /// <summary>The stream of the first leg.</summary>
    public RandomKey Random { get; }

    /// <summary>How many calls the methods should ask for at a time, if the user has said.</summary>
    public int? Width => Scheduler.Width ?? Options.BatchWidth;

    /// <summary>The further numbers that a call returns beside its value.</summary>
    public int OutputCount => Criterion.Outputs.Count;

    public double? Tolerance => Options.Tolerance is { } tolerance ? Values.SizeFromUser(tolerance) : null;

    /// <summary>A point where the objective has answered, by the time a method starts.</summary>
    public double[] Start { get; }

    public double StartValue => Noise.Reference;

    public double[] StartOutputs { get; private set; } = [];

    public bool IsStartFeasible => StartOutputs.Length == OutputCount && Criterion.Violation(StartOutputs) == 0;

    public long Budget { get; set; }

    public long Evaluations { get; private set; }

    public long Failures { get; private set; }

    public long FailuresInARow { get; private set; }

    public string? LastFailure { get; set; }

    /// <summary>The calls left to the method, after those set aside to measure its answer.</summary>
    public long Remaining => Budget - Evaluations - Scheduler.Pending - (Evaluations == Failures ? 0 : Reserve);

    /// <summary>
    /// The calls set aside to choose and measure the answer. Until the noise is known, a run cannot spare any.
    /// </summary>
    public int Reserve => ReserveFor(Budget);

    /// <summary>The same, were the search to end now.</summary>
    public int ClosingCalls => ReserveFor(ClosingTotal);

    public int ClosingProofCalls => ProofCalls(ClosingTotal);

    /// <summary>The pairs, and any more calls at the answer that its interval needs.</summary>
    public int MeasuringCalls => Math.Max(2 * FinalPairs, FewestMeasuringCalls);

    public int FewestMeasuringCalls =>
        FewestFinalPairs + (int)Math.Clamp(Budget / CallsPerAnswerCall, FewestFinalPairs, AmpleForInterval);

    /// <summary>Whether a searcher has come so near an optimum that the run may claim it, or a gap.</summary>
    public bool IsClaimInSight { get; set; }

    /// <summary>Whether a method has called its own answer.</summary>
    public bool IsAnswerCalled { get; private set; }

    public int FinalPairs => (int)Math.Clamp(Budget / CallsPerFinalPair, FewestFinalPairs, MostFinalPairs);

    /// <summary>None for a front, or if a call at the answer has beaten the start by far more than the noise.</summary>
    public int SelectionPairs =>
        Budget < LeastBudgetToSelect || Criterion.IsTradeoff || (IsAnswerCalled && Noise.IsClear(StartValue - Estimate))
        ? 0
        : (FinalPairs - 1) / FinalPairsPerSelectionPair + 1;

    public string MethodName { get; set; }

    public long Iterations { get; private set; }

    public double[] Answer { get; }

    /// <summary>Where the latest searcher stands. That may break a limit, or be another start's trial.</summary>
    public double[] Iterate { get; }

    /// <summary>The method's own guess of the objective at <see cref="Answer"/>.</summary>
    public double Estimate { get; private set; } = double.NaN;

    /// <summary>What has happened that the user should know. Claims about the answer are made elsewhere.</summary>
    public IReadOnlyList<string> Notes => notes;

    public int CheckingCalls => !Noise.IsDeclared && (IsClaimInSight || Criterion.LimitCount > 0)
        ? (int)Math.Min(MostCheckingCalls, Budget / CallsPerCheck)
        : 0;

    private int DifferenceCalls => Criterion.Fit is { Loss: Loss.Squared } && Domain.Lattice is not { IsMixed: false }
        && 2 * Domain.AffineDimension is var round && (IsClaimInSight || DifferenceShare * Budget >= round)
            ? (int)Math.Clamp(DifferenceShare * Budget, round, MostDifferenceRounds * round)
            : 0;

    private double ClosingTotal => Math.Min(Budget, (Evaluations + 1) / (1 - Ledger.ProofCost.Share));

    /// <summary>A stream that no leg draws from.</summary>
    public RandomKey Stream(RandomStream stream) => Random[-(long)stream];

    /// <summary>A stream for a leg other than the first.</summary>
    public RandomKey NextStream() => Stream(RandomStream.Legs)[streams++];

    /// <summary>Moves the start to where the objective first answered.</summary>
    public void Begin(double[] point, double value, ReadOnlySpan<double> outputs = default)
    {
        point.CopyTo(Start);
        point.CopyTo(Answer);
        Domain.Hold(point);
        (Noise.Reference, StartOutputs) = (value, [.. outputs]);
    }

    /// <summary>Multiplies every point that is kept, for a wider domain. No call may be out.</summary>
    public void ScalePoints(double[] factors)
    {
        Ledger.Rewrite(call => call with { Point = [.. call.Point.Zip(factors, (entry, factor) => entry * factor)] });
        foreach (var point in (double[][])[Start, Answer, Iterate, Incumbent.Point])
            TensorPrimitives.Multiply(point, factors, point);
    }

    /// <summary>Multiplies every value that is kept by a power of two. No call may be out.</summary>
    public void ScaleValues(int shift)
    {
        Ledger.Rewrite(call => call with { Value = Numbers.Shift(call.Value, shift) });
        Ledger.Sentinel.Rescale(shift);
        Values.Shift(shift);
        Incumbent.Rescale(shift);
        Noise.Rescale(shift);
        Estimate = Numbers.Shift(Estimate, shift);
    }

    /// <summary>Ends an iteration. If the answer is a point that was called, the estimate is its value.</summary>
    public void Advance(ReadOnlySpan<double> answer, double estimate, bool isCalled = false)
    {
        answer.CopyTo(Answer);
        (Estimate, IsAnswerCalled) = (estimate, isCalled);
        Iterations++;
    }

    /// <summary>Tells the user something, once.</summary>
    public void Note(string note)
    {
        if (!notes.Contains(note))
            notes.Add(note);
    }

    public void Charge(bool failed)
    {
        Evaluations++;
        Failures += failed ? 1 : 0;
        FailuresInARow = failed ? FailuresInARow + 1 : 0;
    }

    /// <inheritdoc cref="FitCriterion.PseudoValues"/>
    public double[] PseudoValues(double[]?[] residuals) =>
        Array.ConvertAll(Criterion.Fit!.PseudoValues(residuals), Values.FromUser);

    /// <summary>An answer, as a point of the user's set.</summary>
    public double[] ToUser(ReadOnlySpan<double> point)
    {
        var copy = point.ToArray();
        Guard.Admit(copy);
        Domain.ToUser(copy, holdBounds: true);
        return copy;
    }

    private IEnumerable<double[]> Allowed()
    {
        foreach (var call in Ledger.Calls)
            yield return call.Point;
        yield return Start;
    }

    private int ReserveFor(double total) =>
        Noise.IsNoisy ? 2 * SelectionPairs + MeasuringCalls + ProofCalls(total)
        : Noise.IsExact ? (IsAnswerCalled ? 0 : 1) + CheckingCalls + DifferenceCalls
        : 0;

    private int ProofCalls(double total) =>
        Math.Min(Ledger.ProofCost.Calls(total), Comparer.CapacityOf(this));
}

/// <summary>The random streams of a run, other than that of its first leg.</summary>
internal enum RandomStream
{
    Start = 1, Noise, FinalEvaluation, Legs, Exploration, Retest, Target, Selection, Scenarios, Earlier, Steering,
    Sketches, Differences, Rules, Survey, Explanation,
}
