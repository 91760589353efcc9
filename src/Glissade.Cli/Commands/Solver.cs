using System.CommandLine;
using Glissade.Cli.Clustering;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;
using Glissade.Cluster;

namespace Glissade.Cli.Commands;

/// <summary>
/// What <c>solve</c> and <c>resume</c> share: from the first call to the printed answer and the exit code.
/// </summary>
internal sealed class Solver
{
    private readonly Problem problem;
    private readonly RunFolder? folder;
    private readonly Search search;

    // A set-up that is nearly done may finish, so that the answer so far can be printed.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.7);

    private Solver(Problem problem, RunFolder? folder)
    {
        (this.problem, this.folder) = (problem, folder);
        try
        {
            search = new Search(problem.Set, problem.Options with { Journal = folder?.Journal });
        }
        catch (ArgumentException error)
        {
            throw problem.Refusal(error);
        }
        Extent = Extent.Of(search.Context, problem.Choices.Select(choice => choice.Labels));
        if (folder is not null)
            search.Called += (_, _, _, _) => folder.Keep();
    }

    public Extent Extent { get; }

    /// <summary>Null if interrupted. A large polytope takes long to set up, and a long journal to replay.</summary>
    public static async Task<Solver?> CreateAsync(Problem problem, RunFolder? folder, CancellationToken interrupt)
    {
        var creating = Task.Run(() => new Solver(problem, folder), CancellationToken.None);
        await ((Task)creating).WaitAsync(interrupt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAny(creating, Task.Delay(Grace, CancellationToken.None));
        return creating.IsCompleted ? await creating : null;
    }

    public async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        var progress = new Progress(search, problem);
        string? fault = null;
        using var deadline = search.Deadline(interrupt);
        try
        {
            using (progress)
            {
                var cluster = ClusterFlags.Read(parsed, problem, progress.Say);
                await SearchAsync(cluster, progress, interrupt, deadline.Token);
            }
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            search.IsOver(interrupt);
        }
        catch (ArgumentException error) when (error.ParamName == nameof(OptimizerOptions.Fit))
        {
            // The first call has shown the number of residuals, and they are too many.
            throw problem.Refusal(error);
        }
        catch (Exception error) when (search.BriefSolution is { Stop: StopReason.Failed, Evaluations: > 0 })
        {
            // The calls made so far still give an answer.
            fault = error is ToolException ? error.Message : error.ToString();
        }
        return Conclude(progress, parsed.GetValue(Flags.Json), fault);
    }

    private async Task SearchAsync(
        ClusterOptions? cluster, Progress progress, CancellationToken interrupt, CancellationToken deadline)
    {
        if (search.IsOver(interrupt))
            return;
        if (cluster is not null)
        {
            await using var nodes = await ClusterEvaluator.ConnectAsync(cluster, deadline);
            await WatchAsync(nodes, () => nodes.Workers, progress, interrupt);
            if (nodes.LostCalls > 0)
                progress.Say($"Lost with a node and sent again: {Figures.Count(nodes.LostCalls, "call")}.");
            return;
        }
        var log = new ProgramLog(Output: line => folder?.Log.Add(line), Warn: progress.Warn, Say: progress.Say);
        await using var pool = await ProgramPool.StartAsync(problem, problem.Options.Workers, log, deadline);
        await WatchAsync(pool, () => problem.Options.Workers, progress, interrupt);
    }

    private async Task WatchAsync(
        IEvaluator evaluator, Func<int> workers, Progress progress, CancellationToken interrupt)
    {
        var idleWorkers = new IdleWorkerDetector(search.Context, workers);
        var unevenCalls = new UnevenCallDetector(search.Context, workers, TimeProvider.System);
        search.Called += (_, _, _, _) => unevenCalls.Answered();
        Throttle shown = new(TimeSpan.FromSeconds(0.1)), saved = new(TimeSpan.FromSeconds(10));
        await search.RunAsync(new ObservedEvaluator(evaluator, batch =>
        {
            // The first value and the first notes must not wait for a long batch that follows a quick one.
            if (search.Context.Iterations == 0)
                progress.Update(search.BriefSolution);
            else
                shown.Try(() => progress.Update(search.BriefSolution));
            if (folder is not null && search.Context.Iterations > 0)
                saved.Try(() => ResultFiles.SaveAnswer(folder, ResultOf(search.Solution) with { IsInterim = true }));
            if (!problem.Options.Asynchronous && (idleWorkers.Hint(batch) ?? unevenCalls.Hint(batch)) is { } hint)
                progress.Say($"hint: {hint}");
        }), interrupt);
    }

    private int Conclude(Progress progress, bool asJson, string? fault)
    {
        var result = ResultOf(search.Solution);
        var solution = result.Solution;
        progress.Update(solution, isFinal: true);
        folder?.Keep();
        string[] unsaved = folder is null
            ? []
            : [.. ResultFiles.SaveAnswer(folder, result), .. ResultFiles.SaveHistory(folder, problem.Names, Extent)];
        Array.ForEach(unsaved, progress.Warn);

        var hasAnswer = solution.Evaluations == 0 || solution.Evaluations > solution.Failures;
        if (asJson)
            Console.WriteLine(result.ToJson());
        else if (hasAnswer)
            Summary.Write(result, isSaved: folder is not null && unsaved is []);

        if (solution.Evaluations > solution.Failures && OutputPhrases.Warning(solution.Outputs) is { } unmet)
            progress.Warn(unmet);
        var cause = fault ?? $"The last time, {Terminal.Plain(solution.LastFailure ?? "")}";
        if (solution.Stop == StopReason.Cancelled)
            return ExitCode.Interrupted;
        if (!hasAnswer)
            throw new ObjectiveException($"The objective failed in every call ({solution.Failures:N0} made). {cause}");
        if (solution.Stop == StopReason.Failed)
            progress.Warn($"The run stopped early, because the objective kept failing. {cause}");
        if (solution is { Stop: StopReason.Budget, Iterations: 0 })
            progress.Warn("The budget ran out before the method's first step, so the answer is at or near the start.");
        return ExitCode.Success;
    }

    private Result ResultOf(Solution solution) => new(problem, solution, Extent, folder?.Path);

    /// <summary>Calls back before each batch is evaluated.</summary>
    private sealed class ObservedEvaluator(IEvaluator evaluator, Action<Batch> observe) : IEvaluator
    {
        public int Workers => evaluator.Workers;

        public Task EvaluateAsync(Batch batch, CancellationToken cancellation)
        {
            observe(batch);
            return evaluator.EvaluateAsync(batch, cancellation);
        }
    }
}
