using Glissade.Numerics;
using Glissade.Recording;
using Glissade.Solving;

namespace Glissade.Reporting;

/// <summary>
/// The entries that a journal of a run would have, from its history. The answer so far is the best call if values are
/// exact, and otherwise the mean of the latest ones.
/// </summary>
internal static class Retrospect
{
    // An answer follows once the calls have grown by one in so many. Under noise it needs more of them.
    private const int ExactSpacing = 50, NoisySpacing = 12;

    public static IEnumerable<(Entry Entry, long Calls)> Of(Solution solution)
    {
        var options = solution.Evidence!.Options;
        return (solution.Trials?.Select(trial => ((Entry)Entry.Experiment.Of(trial), 0L)) ?? Calls(solution, options))
            .Prepend((Entry.Header.Of(solution.Evidence.Set, options), 0))
            .Append((Entry.Answer.Of(solution, solution.Seconds, solution.Stop), solution.Evaluations));
    }

    private static IEnumerable<(Entry, long)> Calls(Solution solution, OptimizerOptions options)
    {
        var (criterion, values, isExact) =
            (new Criterion(options.Outputs), new ValueScale(options.Goal), solution.Noise == Noise.None);
        Rank RankOf(PastCall call) => criterion.RankOf(values.FromUser(call.Value), [.. call.Outputs]);
        var (due, stretch) = (0L, new List<PastCall>());

        // The last calls under noise measure the answer and the start in turn.
        var end = solution.Evaluations - (isExact ? 0 : solution.Evidence!.ClosingCalls);
        foreach (var call in solution.History)
        {
            var value = call.Failure is null ? call.Value : (double?)null;
            yield return (new Entry.Call(Time: 0, Slot: 0, call.Seed, Hash: 0, value, call.Failure,
                Outputs: [.. call.Outputs]), call.Number);
            stretch.AddRange(value is null ? [] : [call]);
            if (call.Number < due || call.Number > end || stretch is [])
                continue;
            stretch = isExact ? [stretch.MinBy(RankOf)!] : stretch;
            yield return (Mean(stretch, call.Number, solution), call.Number);
            due = call.Number + 1 + call.Number / (isExact ? ExactSpacing : NoisySpacing);
            stretch = isExact ? stretch : [];
        }
    }

    private static Entry.Answer Mean(List<PastCall> calls, long number, Solution solution)
    {
        var x = Rows.Combine([.. calls.Select(call => call.X)], Numbers.Repeat(1.0 / calls.Count, calls.Count));
        Entry.Measured Output(int k) => new(calls.Average(call => call.Outputs[k]), IsMet: false, IsBinding: false);
        return new(
            Time: 0, number, Failures: 0, Iterations: 0, solution.Method, solution.Noise, x,
            Estimate: calls.Average(call => call.Value), Outputs: [.. solution.Outputs.Select((_, k) => Output(k))]);
    }
}
