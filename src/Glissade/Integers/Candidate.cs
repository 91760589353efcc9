using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Integers;

/// <summary>A whole point, with its calls in the first scenarios of a list that all candidates share.</summary>
internal sealed class Candidate(double[] point, OutputLimits limits)
{
    // A mean counts as within a limit only if it is so many standard errors inside: the best of many is partly luck.
    private const double SafetyErrors = 2;

    // A candidate is given up once so many scenarios show it to be worse by so many standard errors.
    private const int FewestToGiveUp = 6;
    private const double ClearErrors = 3.5;

    private readonly List<(double Value, double[] Outputs)> calls = [];

    public double[] Point => point;

    public int Scenarios => calls.Count;

    public void Add(double value, ReadOnlySpan<double> outputs) => calls.Add((value, [.. outputs]));

    /// <summary>Forgets a last call that failed. False if there is none.</summary>
    public bool TryForgetFailure()
    {
        if (calls is not [.., (double.NaN, _)])
            return false;
        calls.RemoveAt(calls.Count - 1);
        return true;
    }

    /// <summary>
    /// The means over so many scenarios, with the margin that so many others would leave to each limit.
    /// </summary>
    public Estimate Estimate(int scenarios, int marginScenarios)
    {
        var values = Over(scenarios, call => call.Value);
        var excesses = new double[limits.Count];
        for (var j = 0; j < excesses.Length; j++)
        {
            var excess = Over(scenarios, call => limits.Excess(j, call.Outputs));
            excesses[j] = excess.Mean + SafetyErrors * Math.Sqrt(excess.Variance / marginScenarios);
        }

        // A point that fails more often than not is no answer.
        return new(2 * values.Count >= Math.Min(scenarios, Scenarios) ? values.Mean : double.NaN, excesses);
    }

    /// <summary>By how much it beats another, scenario by scenario.</summary>
    public Moments GainOver(Candidate other) =>
        Moments.Of([.. calls.Zip(other.calls, (own, theirs) => theirs.Value - own.Value)]);

    /// <summary>Whether more scenarios would hardly let it beat a candidate that meets the limits.</summary>
    public bool IsHopelessBeside(Candidate feasible)
    {
        if (Scenarios < FewestToGiveUp)
            return false;
        var excesses = Enumerable.Range(0, limits.Count).Select(j => Over(Scenarios, c => limits.Excess(j, c.Outputs)));
        return excesses.Append(feasible.GainOver(this)).Any(loss => loss.Mean > ClearErrors * loss.StandardError);
    }

    private Moments Over(int scenarios, Func<(double Value, double[] Outputs), double> result) =>
        Moments.Of([.. calls.Take(scenarios).Select(result)]);
}

/// <summary>The value at a point and each constraint's g, measured or predicted.</summary>
internal readonly record struct Estimate(double Value, double[] Excesses)
{
    /// <summary>What it would be after the change from one estimate to another, if changes add up.</summary>
    public Estimate Plus(Estimate to, Estimate from) =>
        new(Value + to.Value - from.Value, [.. Excesses.Select((g, j) => g + to.Excesses[j] - from.Excesses[j])]);

    public Rank Rank(OutputLimits limits) =>
        double.IsNaN(Value) ? Solving.Rank.Worst : new(Excesses.Select((g, j) => limits.Violation(j, g)).Sum(), Value);
}
