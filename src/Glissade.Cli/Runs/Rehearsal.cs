using System.Diagnostics;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Runs;

/// <summary>
/// The beginning of a run on a stand-in for the objective. It shows, at no cost in calls, how many workers the method's
/// batches would keep busy.
/// </summary>
/// <param name="CallsAtOnce">On average.</param>
/// <param name="Hint">What to do if workers would sit idle.</param>
internal sealed record Rehearsal(double CallsAtOnce, string? Hint)
{
    private const int MostIterations = 20;
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(5);

    /// <param name="problem">Its objective is not called.</param>
    /// <param name="found">The noise that the run would find, if the file does not say.</param>
    public static Rehearsal Of(Problem problem, Noise found)
    {
        var workers = problem.Options.Workers;
        if (workers == 1)
            return new(1, Hint: null);
        var noise = problem.Options.Noise == Noise.Auto ? found : problem.Options.Noise;
        var search = new Search(problem.Set, problem.Options with { Noise = noise, TimeLimit = null });
        var (idleness, clock) = (new Idleness(search.Context, () => workers), Stopwatch.StartNew());
        var extent = Extent.Of(search.Context);
        var (calls, rounds, hint) = (0.0, 0.0, (string?)null);
        while (search.Ask() is { } batch && search.Context.Iterations < MostIterations)
        {
            hint ??= idleness.Hint(batch);
            (calls, rounds) = (calls + batch.Count, rounds + Math.Ceiling((double)batch.Count / workers));
            for (var i = 0; i < batch.Count; i++)
            {
                if (clock.Elapsed > Longest)
                    return new(calls / rounds, hint);
                batch.Tell(i, search.Context.Sign * StandIn(batch.Point(i), extent));
            }
        }
        return new(calls / rounds, hint);
    }

    /// <summary>Convex and kinked, so that no method is done with it at once.</summary>
    private static double StandIn(double[] x, Extent extent) =>
        Enumerable.Range(0, x.Length).Sum(i => Math.Abs(extent.Share(x, i) - 0.3));
}
