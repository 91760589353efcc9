using System.Collections.Concurrent;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

/// <summary>A base for tests that run real child processes through a pool, without the rest of the tool.</summary>
public abstract class PoolRun : IDisposable
{
    // So that a hang fails its test instead of stalling all the others.
    private readonly CancellationTokenSource deadline = new(Tool.WaitLimit);

    internal Sandbox Sandbox { get; } = new();

    internal ConcurrentQueue<string> Output { get; } = [];

    internal ConcurrentQueue<string> Warnings { get; } = [];

    public void Dispose()
    {
        deadline.Dispose();
        Sandbox.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A script for sh, which starts far sooner than the test program.</summary>
    internal static string Shell(string key, string script, params string[] arguments) =>
        $"{key} = {Sandbox.List(["sh", "-c", script, "sh", .. arguments])}";

    internal Task<ProgramPool> StartAsync(string objective) =>
        StartAsync(ProblemFile.Load(Sandbox.WriteProblem(objective)));

    internal async Task<Solution> SolveAsync(string objective, string run)
    {
        var problem = ProblemFile.Load(Sandbox.WriteProblem(objective, $"seed = 1\n{run}"));
        await using var pool = await StartAsync(problem);
        return await Optimizer.MinimizeAsync(pool, problem.Set, problem.Options, deadline.Token);
    }

    /// <summary>Makes calls one after another, at a point where the test program's value is 0.25.</summary>
    internal async Task<Outcome[]> CallAsync(string objective, int count = 1)
    {
        await using var pool = await StartAsync(objective);
        var outcomes = new Outcome[count];
        for (var i = 0; i < count; i++)
            outcomes[i] = await pool.CallAsync([0.8, 0.3, 0.3], seed: i, deadline.Token);
        return outcomes;
    }

    private Task<ProgramPool> StartAsync(Problem problem) => ProgramPool.StartAsync(
        problem, problem.Options.Workers, new(line => Output.Enqueue(Wording.Excerpt(line)), Warnings.Enqueue));
}
