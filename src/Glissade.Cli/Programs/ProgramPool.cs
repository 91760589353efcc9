using System.Collections.Concurrent;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Programs;

/// <summary>A problem's objective, as running programs. Disposing of it ends them, and all that they started.</summary>
internal sealed class ProgramPool : IEvaluator, IAsyncDisposable
{
    private readonly Launcher launcher;
    private readonly IRunner[] runners;
    private readonly SemaphoreSlim freeRunners;

    // A stack, so that a program is started only when those already running are all busy.
    private readonly ConcurrentStack<IRunner> idle;

    private ProgramPool(Launcher launcher, IRunner[] runners)
    {
        (this.launcher, this.runners) = (launcher, runners);
        freeRunners = new(runners.Length);
        idle = new(runners);
    }

    /// <summary>Runs the objective's build, if it has one, and finds its program.</summary>
    /// <exception cref="ObjectiveException">The program cannot be started, or its build failed.</exception>
    public static async Task<ProgramPool> StartAsync(
        Problem problem, int workers, ProgramLog log, CancellationToken cancellation = default)
    {
        var launcher = new Launcher(problem.Folder, log);
        try
        {
            if (problem.Objective.Build is { } build)
            {
                log.Say?.Invoke($"Building: {Wording.Excerpt(string.Join(' ', build), 200)}");
                await BuildAsync(launcher, build, cancellation);
            }
            var program = Executable.Find(problem.Objective.Arguments[0], problem.Folder);
            var profile = new WorkerProfile(log);
            return new(launcher, [.. Enumerable.Range(0, workers).Select(IRunner (_) => problem.Objective switch
            {
                CommandSpec command => new CommandRunner(launcher, program, command),
                var worker => new WorkerRunner(launcher, program, (WorkerSpec)worker, profile),
            })]);
        }
        catch
        {
            await launcher.DisposeAsync();
            throw;
        }
    }

    public Task EvaluateAsync(Batch batch, CancellationToken cancellation)
    {
        var taken = 0;
        var lanes = Math.Min(runners.Length, batch.Count);
        return Task.WhenAll(Enumerable.Range(0, lanes).Select(_ => WithRunnerAsync(Drain, cancellation)));

        async Task Drain(IRunner runner)
        {
            while (true)
            {
                var share = Math.Min(runner.PreferredBatchSize, (batch.Count + lanes - 1) / lanes);
                var first = Interlocked.Add(ref taken, share) - share;
                if (first >= batch.Count)
                    return;
                var indices = Enumerable.Range(first, Math.Min(share, batch.Count - first));
                await runner.RunAsync([.. indices.Select(index => CallOf(batch, index))], cancellation);
            }
        }
    }

    /// <summary>Makes one call as soon as a program is free. Any number of threads may wait here.</summary>
    /// <exception cref="OperationCanceledException">The call was given up, and its program ended.</exception>
    public async Task<Outcome> CallAsync(double[] point, int seed, CancellationToken cancellation)
    {
        Outcome result = default;
        Call call = new(point, seed, outcome => result = outcome);
        await WithRunnerAsync(runner => runner.RunAsync([call], cancellation), cancellation);
        return result;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(runners.Select(runner => runner.DisposeAsync().AsTask()));
        await launcher.DisposeAsync();
    }

    private static Call CallOf(Batch batch, int index) =>
        new(batch.Point(index), batch.Seed(index), outcome => outcome.Tell(batch, index));

    private static async Task BuildAsync(Launcher launcher, IReadOnlyList<string> build, CancellationToken cancellation)
    {
        await using var child = launcher.Start(Executable.Find(build[0], launcher.Folder), build.Skip(1));
        child.CloseInput();
        await child.WaitForEndAsync(cancellation);
        if (child.ExitCode != 0)
            throw new ObjectiveException(child.Explain($"The objective's build {child.ExitDescription}"));
    }

    private async Task WithRunnerAsync(Func<IRunner, Task> work, CancellationToken cancellation)
    {
        await freeRunners.WaitAsync(cancellation);
        idle.TryPop(out var runner);
        try
        {
            await work(runner!);
        }
        finally
        {
            idle.Push(runner!);
            freeRunners.Release();
        }
    }
}
