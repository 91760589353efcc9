using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// What a method knows of its run, and where it leaves its answer. Points are in the coordinates of the
/// <see cref="Domain"/>, and smaller values are better.
/// </summary>
internal sealed class SolverContext
{
    // The calls that measure a noisy answer: a pair for so many calls of the budget, within these limits.
    public const int FewestFinalPairs = 2;
    private const int CallsPerFinalPair = 50, MostFinalPairs = 40;

    // The choice of the answer only has to catch one that is plainly bad, and gets a pair for so many of those.
    private const int FinalPairsPerSelectionPair = 4, LeastBudgetToSelect = 20, ClearGain = 10;

    private readonly OrderedDictionary<object, string> notes = [];
    private readonly RandomKey random;
    private bool isAnswerCalled;
    private long legs;
    private Leg? firstLeg;

    public SolverContext(ConvexSet set, OptimizerOptions options)
    {
        (Options, Values) = (options, new(options.Goal));
        Domain = new Domain(set, options);
        (OutputCount, Limits) = (options.Outputs.Count, new OutputLimits(options.Outputs));
        Region = new FeasibleRegion(Domain);
        random = new RandomKey(options.Seed);
        Budget = options.Budget;
        Noise = new NoiseModel(options.Noise) { Outputs = new(options.Outputs) };
        Archive = new Archive(Domain.Dimension, Noise);
        MethodName = options.Method.Name;
        Start = options.Start is { } start ? Domain.AcceptStart([.. start], Note) : Domain.Center.ToArray();
        Region.Round(Start);
        Answer = [.. Start];
        (Incumbent, Sentinel) = (new Incumbent(this), new Sentinel(this));
        if (!options.Method.IsReference && (options.Asynchronous || options.BatchWidth > 1))
            Queue = new CallQueue(this, options.Asynchronous ? 1 : options.BatchWidth!.Value);
    }

    public OptimizerOptions Options { get; }

    public Domain Domain { get; }

    public FeasibleRegion Region { get; }

    public NoiseModel Noise { get; }

    public Archive Archive { get; }

    public Incumbent Incumbent { get; }

    public Sentinel Sentinel { get; }

    /// <summary>Null unless the run is to keep a given number of calls out at a time.</summary>
    public CallQueue? Queue { get; }

    /// <summary>Calls that are posted to the queue bypass the layer that makes them whole.</summary>
    public CallQueue? QueueUnlessWhole => Domain.Lattice is null ? Queue : null;

    /// <summary>They also bypass those that turn limits into a penalty.</summary>
    public CallQueue? QueueUnlessWholeOrLimited => Limits.Count == 0 ? QueueUnlessWhole : null;

    /// <summary>How many calls the methods should ask for at a time, if the user has said.</summary>
    public int? Width => Queue?.Width ?? Options.BatchWidth;

    /// <summary>The further numbers that a call returns beside its value.</summary>
    public int OutputCount { get; }

    public OutputLimits Limits { get; }

    public ValueScale Values { get; }

    public double? Tolerance => Options.Tolerance is { } tolerance ? Values.SizeFromUser(tolerance) : null;

    /// <summary>The paper's methods take constants in the user's units, and so keep those.</summary>
    public bool NeedsRescaling => !Options.Method.IsReference && Values.ShiftFor(Archive.Lowest, Archive.Peak) != 0;

    /// <summary>A point where the objective has answered, by the time a method starts.</summary>
    public double[] Start { get; }

    public double StartValue => Noise.Reference;

    public double[] StartOutputs { get; set; } = [];

    /// <summary>From the start, with the whole budget.</summary>
    public Leg FirstLeg => firstLeg ??= new(this, Start, StartValue, InitialScale.Of(Domain, Start), random);

    /// <summary>What rare losses add to the mean at a point, once that is known to vary.</summary>
    public Func<double[], double>? ExpectedLoss { get; set; }

    public long Budget { get; set; }

    public long Evaluations { get; private set; }

    public long Failures { get; private set; }

    public long FailuresInARow { get; private set; }

    public string? LastFailure { get; set; }

    /// <summary>The calls left to the method, after those set aside to measure its answer.</summary>
    public long Remaining => Budget - Evaluations - (Queue?.Pending ?? 0) - (Evaluations == Failures ? 0 : Reserve);

    /// <summary>
    /// The calls set aside to choose and measure the answer. Until the noise is known, a run cannot spare any.
    /// </summary>
    public int Reserve =>
        Noise.IsNoisy ? 2 * (FinalPairs + SelectionPairs)
        : Noise.IsExact && !isAnswerCalled ? 1
        : 0;

    public int FinalPairs => (int)Math.Clamp(Budget / CallsPerFinalPair, FewestFinalPairs, MostFinalPairs);

    /// <summary>None are needed if a call at the answer has beaten the start by far more than the noise.</summary>
    public int SelectionPairs =>
        Budget < LeastBudgetToSelect || (isAnswerCalled && StartValue - Estimate > ClearGain * Noise.Level)
        ? 0
        : (FinalPairs - 1) / FinalPairsPerSelectionPair + 1;

    public string MethodName { get; set; }

    public long Iterations { get; private set; }

    public double[] Answer { get; }

    /// <summary>The method's own guess of the objective at <see cref="Answer"/>.</summary>
    public double Estimate { get; set; } = double.NaN;

    /// <summary>A bound from below on the optimal value, if the objective is convex.</summary>
    public double? LowerBound { get; set; }

    /// <summary>Whether a method sees the user's own problem, so that a bound which it finds is one on that.</summary>
    public bool CanBound => Domain.IsPlain && Limits.Count == 0;

    /// <summary>
    /// What is negligible is a share of the gain from this value: the start's, unless the scale has changed.
    /// </summary>
    public double Reference { get => double.IsNaN(field) ? StartValue : field; set; } = double.NaN;

    /// <summary>Null until far calls have tested it, or any call has refuted it.</summary>
    public bool? LooksConvex { get; set; }

    /// <summary>The variables in which no gradient has shown any slope.</summary>
    public HashSet<int> LevelVariables { get; set; } = [];

    public IReadOnlyList<string> Notes => notes.Values;

    /// <summary>The notes that later calls may still change.</summary>
    public IEnumerable<string> Findings => notes.Where(note => note.Key is NoteTopic).Select(note => note.Value);

    /// <summary>A stream that no leg draws from.</summary>
    public RandomKey Stream(RandomStream stream) => random[-(long)stream];

    /// <summary>Moves the start to where the objective first answered.</summary>
    public void Begin(double[] point, double value)
    {
        point.CopyTo(Start);
        point.CopyTo(Answer);
        (Noise.Reference, firstLeg) = (value, null);
    }

    /// <summary>Takes a share of the first scale in its place.</summary>
    public void Narrow(double share) =>
        firstLeg = FirstLeg with { Scale = Array.ConvertAll(FirstLeg.Scale, scale => share * scale) };

    /// <summary>
    /// Multiplies every point that is kept, after the domain has been widened. No leg may be under way.
    /// </summary>
    public void ChangeCoordinates(double[] factors)
    {
        foreach (var point in Archive.Calls.Select(call => call.Point).Concat([Start, Answer, Incumbent.Point]))
            TensorPrimitives.Multiply(point, factors, point);
        Archive.Rewrite(call => call);
        (Region.Halfspaces, Region.Margin, ExpectedLoss) = ([], 0, null);
        var scale = InitialScale.Of(Domain, Noise.IsExact ? Incumbent.Point : Answer);
        firstLeg = new(this, Start, StartValue, scale, random);
    }

    /// <summary>Brings extreme values nearer to 1. No leg may be under way, and no call out.</summary>
    public void Rescale()
    {
        var shift = Values.ShiftFor(Archive.Lowest, Archive.Peak);
        Values.Shift(shift);
        Archive.Rewrite(call => call with { Value = Numbers.Shift(call.Value, shift) });
        Incumbent.Rescale(shift);
        Noise.Rescale(shift);
        (Estimate, LowerBound, ExpectedLoss) = (Numbers.Shift(Estimate, shift), null, null);
        Reference = Math.Min(StartValue, Incumbent.Value);
        firstLeg = FirstLeg with { StartValue = StartValue };
    }

    /// <summary>A leg that goes on from the answer so far, with a stream of its own.</summary>
    public Leg NextLeg()
    {
        var (start, value) = Noise.IsExact ? (Incumbent.Point, Incumbent.Value) : (Answer, Estimate);
        return FirstLeg with
        {
            Start = [.. start],
            StartValue = double.IsFinite(value) ? value : StartValue,
            Random = Stream(RandomStream.Legs)[legs++],
        };
    }

    /// <summary>Ends an iteration. If the answer is a point that was called, the estimate is its value.</summary>
    public void Advance(ReadOnlySpan<double> answer, double estimate, bool isCalled = false)
    {
        answer.CopyTo(Answer);
        (Estimate, isAnswerCalled) = (estimate, isCalled);
        Iterations++;
    }

    /// <summary>Tells the user something, once.</summary>
    public void Note(string note) => notes.TryAdd(note, note);

    /// <summary>Replaces what was said on a topic, or takes it back for null.</summary>
    public void Note(NoteTopic topic, string? note)
    {
        if (note is null)
            notes.Remove(topic);
        else
            notes[topic] = note;
    }

    public void Charge(bool failed)
    {
        Evaluations++;
        Failures += failed ? 1 : 0;
        FailuresInARow = failed ? FailuresInARow + 1 : 0;
    }

    public double? GapAt(double value) =>
        LowerBound is { } bound && LooksConvex == true && CanBound && !double.IsNaN(value)
            ? Math.Max(value - bound, 0)
            : null;

    public double[] ToUser(ReadOnlySpan<double> point)
    {
        var copy = point.ToArray();
        Region.Round(copy);
        Domain.ToUser(copy, holdBounds: true);
        return copy;
    }
}

/// <summary>The random streams of a run, other than that of its first leg.</summary>
internal enum RandomStream { Start = 1, Noise, FinalEvaluation, Legs, Exploration, Retest, Target, Selection }
