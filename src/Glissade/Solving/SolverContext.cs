using Glissade.Driver;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// What a method knows of its run, and where it leaves its answer. Points are in the coordinates of the
/// <see cref="Domain"/>, and smaller values are better.
/// </summary>
internal sealed class SolverContext
{
    private readonly List<string> notes = [];

    public SolverContext(ConvexSet set, OptimizerOptions options)
    {
        Options = options;
        Domain = new Domain(set);
        Random = new RandomKey(options.Seed);
        Budget = options.Budget;
        Noise = options.Noise;
        MethodName = options.Method.Name;
        Start = options.Start is { } start ? Domain.AcceptStart([.. start], Note) : Domain.Center.ToArray();
        Answer = [.. Start];
    }

    public OptimizerOptions Options { get; }

    public Domain Domain { get; }

    /// <summary>Methods take its children from 0 up; the driver takes the negative ones.</summary>
    public RandomKey Random { get; }

    public double Sign => Options.Goal == Goal.Maximize ? -1 : 1;

    /// <summary>Known by the time a method starts.</summary>
    public Noise Noise { get; set; }

    /// <summary>Whether independent noise was found to be tiny beside the objective's range.</summary>
    public bool HasFaintNoise { get; set; }

    /// <summary>A point where the objective has answered, by the time a method starts.</summary>
    public double[] Start { get; }

    public double StartValue { get; set; } = double.NaN;

    public long Budget { get; set; }

    public long Evaluations { get; private set; }

    public long Failures { get; private set; }

    public long FailuresInARow { get; private set; }

    public string? LastFailure { get; set; }

    /// <summary>The calls left to the method, after those set aside to measure its answer.</summary>
    public long Remaining => Budget - Evaluations - (Evaluations == Failures ? 0 : FinalEvaluation.Reserve(this));

    public string MethodName { get; set; }

    public long Iterations { get; private set; }

    public double[] Answer { get; }

    /// <summary>The method's own guess of the objective at <see cref="Answer"/>.</summary>
    public double Estimate { get; private set; } = double.NaN;

    /// <summary>A bound from below on the optimal value, if the objective is convex.</summary>
    public double? LowerBound { get; set; }

    public IReadOnlyList<string> Notes => notes;

    /// <summary>Ends an iteration.</summary>
    public void Advance(ReadOnlySpan<double> answer, double estimate)
    {
        answer.CopyTo(Answer);
        Estimate = estimate;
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

    public double? GapAt(double value) =>
        LowerBound is { } bound && !double.IsNaN(value) ? Math.Max(value - bound, 0) : null;

    public double[] ToUser(ReadOnlySpan<double> point)
    {
        var copy = point.ToArray();
        Domain.ToUser(copy, holdBounds: true);
        return copy;
    }
}
