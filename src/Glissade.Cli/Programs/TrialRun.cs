using System.Diagnostics;
using Glissade.Analysis;
using Glissade.Cli.Problems;
using Glissade.Planning;

namespace Glissade.Cli.Programs;

/// <summary>The initial calls of a run, made one at a time and timed: enough to find the noise.</summary>
/// <param name="Calls">In the order made.</param>
/// <param name="Noise">Auto if no call gave a value.</param>
/// <param name="Notes">What the run would tell the user.</param>
internal sealed record TrialRun(IReadOnlyList<TimedCall> Calls, Noise Noise, IReadOnlyList<string> Notes)
{
    public IReadOnlyList<TimedCall> Answered { get; } = [.. Calls.Where(call => call.Outcome.Failure is null)];

    public string? LastFailure => Calls.Select(call => call.Outcome.Failure).OfType<string>().LastOrDefault();

    /// <summary>The range of the values at the last point, which is the one that was repeated.</summary>
    public double Spread => SpreadOf(outcome => outcome.Value);

    /// <summary>What became of the earlier calls.</summary>
    public required EarlierCount Earlier { get; init; }

    /// <summary>At the start.</summary>
    public required IReadOnlyList<MeasuredOutput> Outputs { get; init; }

    /// <summary>Whether several points were tried, and all gave one value.</summary>
    public bool IsFlat => Answered.All(call => call.Outcome.Value == Answered[0].Outcome.Value)
        && Answered.Any(call => !call.Point.SequenceEqual(Answered[0].Point));

    /// <summary>The median, because the first calls include the program's start.</summary>
    public TimeSpan TimePerCall => Calls.Select(call => call.Time).Order().ElementAt((Calls.Count - 1) / 2);

    public double SpreadOf(Func<Outcome, double> result)
    {
        var repeats = Answered.Where(call => call.Point.SequenceEqual(Answered[^1].Point)).ToArray();
        return repeats.Max(call => result(call.Outcome)) - repeats.Min(call => result(call.Outcome));
    }

    public static async Task<TrialRun> RunAsync(
        Problem problem, ProgramPool pool, Action<string> say, CancellationToken cancellation)
    {
        var options = problem.Options with { Noise = Noise.Auto, Budget = 1000, TimeLimit = null, Method = new Auto() };
        var search = new Search(problem.Set, options with { BatchWidth = null, Asynchronous = false });
        var calls = new List<TimedCall>();
        IReadOnlyList<string> notes = [];
        // The search works out the loss of a fit, and may find fault with its numbers.
        search.Called += (_, _, value, failure) =>
            calls[^1] = calls[^1] with { Outcome = calls[^1].Outcome with { Value = value, Failure = failure } };
        while (search.Ask(cancellation) is { } batch && search.BriefSolution is { Noise: Noise.Auto } initial)
        {
            notes = initial.Notes;
            for (var i = 0; i < batch.Count; i++)
            {
                var (point, began) = (batch.Point(i), Stopwatch.GetTimestamp());
                var outcome = await pool.CallAsync(point, batch.Seed(i), cancellation);
                calls.Add(new(point, outcome, Stopwatch.GetElapsedTime(began)));
                if (calls[^1].Time.TotalSeconds is > 3 and var seconds)
                    say($"Call {calls.Count} took {Figures.Duration(seconds)}.");
                outcome.Tell(batch, i);
            }
        }
        cancellation.ThrowIfCancellationRequested();
        var earlier = search.EarlierCount;
        return new(calls, search.BriefSolution.Noise, [.. notes.Except([earlier.ToString()])])
        {
            Earlier = earlier,
            Outputs = OutputClaims.Of(search.Context.Criterion, search.Context.StartOutputs),
        };
    }
}

internal sealed record TimedCall(double[] Point, Outcome Outcome, TimeSpan Time);
