using System.Diagnostics;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Runs;

/// <summary>
/// The beginning of a run on a surrogate of the objective. It shows, at no cost in calls, how many workers the
/// method's batches would keep busy.
/// </summary>
/// <param name="Concurrency">On average.</param>
/// <param name="Hint">What to do if workers would sit idle.</param>
internal sealed record DryRun(double Concurrency, string? Hint)
{
    private const int MaxIterations = 20;
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);

    /// <param name="problem">Its objective is not called.</param>
    /// <param name="found">The noise that the run would find, if the file does not say.</param>
    public static DryRun Of(Problem problem, Noise found)
    {
        var workers = problem.Options.Workers;
        if (workers == 1)
            return new(1, Hint: null);
        var noise = problem.Options.Noise == Noise.Auto ? found : problem.Options.Noise;
        var options = problem.Options with { Noise = noise, TimeLimit = null, Target = null };
        if (options.Fit is { } fit)
            options = options with { Fit = new() { Loss = fit.Loss }, Earlier = [] };

        // With calls of equal length, an asynchronous run goes like one whose batches are as wide as its workers.
        if (options.Asynchronous)
            options = options with { Asynchronous = false, BatchWidth = workers };
        var search = new Search(problem.Set, options);
        var (idleWorkers, clock) = (new IdleWorkerDetector(search.Context, () => workers), Stopwatch.StartNew());
        var extent =
            Extent.Of(search.Context, problem.Choices.Select(choice => choice.Labels)).Around(search.BriefSolution.X);
        double[] outputs = [.. problem.Options.Outputs.Select(output => output.AtMost ?? output.AtLeast ?? 0)];
        var (calls, rounds, hint) = (0.0, 0.0, (string?)null);
        while (search.Ask() is { } batch && search.Context.Iterations < MaxIterations)
        {
            hint ??= idleWorkers.Hint(batch);
            (calls, rounds) = (calls + batch.Count, rounds + Math.Ceiling((double)batch.Count / workers));
            for (var i = 0; i < batch.Count; i++)
            {
                if (clock.Elapsed > TimeLimit)
                    return new(calls / rounds, hint);
                var misses = Misses(batch.Point(i), extent);
                if (batch.IsFit)
                    batch.TellResiduals(i, [.. misses, misses.Sum()], outputs);
                else
                    batch.Tell(i, search.Context.Values.ToUser(misses.Sum()), outputs);
            }
        }
        return new(calls / rounds, hint);
    }

    /// <summary>Their sum is convex and non-smooth, so that no method converges at once.</summary>
    private static double[] Misses(double[] x, Extent extent) =>
        [.. x.Select((_, i) => Math.Abs(extent.Share(x, i) - 0.3))];
}
