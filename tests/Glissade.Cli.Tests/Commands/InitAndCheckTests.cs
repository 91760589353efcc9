namespace Glissade.Cli.Tests;

public sealed class InitAndCheckTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs("python3")]
    public Task The_Python_starter_runs_as_it_is() => SolveStarterAsync("python");

    [Fact]
    public Task The_CSharp_starter_runs_as_it_is() => SolveStarterAsync("csharp");

    [Fact]
    public async Task Init_overwrites_nothing()
    {
        sandbox.Write("model.py", "mine");

        Assert.Contains("model.py exists already", (await sandbox.RunAsync("init")).Expect(2).Error);
        Assert.Equal([sandbox.PathOf("model.py")], Directory.GetFiles(sandbox.Folder));
        Assert.Equal(["mine"], sandbox.Lines("model.py"));
    }

    [Theory]
    [InlineData("none", "The file says noise = \"seeded\", but it seems \"none\"")]
    [InlineData("seeded", "under 10 calls a variable")]
    [InlineData("independent", "seed it with each call's seed")]
    public async Task Check_finds_the_noise_in_a_few_calls_and_warns(string noise, string warning)
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls", $"noise={noise}") + "\nnoise = 'seeded'", "budget = 20");

        var result = (await sandbox.RunAsync("check", "problem.toml")).Expect(0);

        var calls = sandbox.Lines("calls").Length;
        Assert.Matches($"Noise +{noise}:.*\nTime .* over {calls} calls.*\nRun +about .* for 20 calls", result.Output);
        Assert.InRange(calls, 2, 15);
        Assert.Contains(warning, result.Error);
        Assert.False(Directory.Exists(sandbox.PathOf("runs")));
    }

    [Fact]
    public async Task Check_does_not_count_on_workers_that_the_batches_leave_idle()
    {
        var path = sandbox.WriteProblem(
            Sandbox.Worker(), "budget = 1000\nworkers = 64\n[method]\nname = 'zscg'\nbatch = 2");

        var result = (await sandbox.RunAsync("check", "problem.toml")).Expect(0);

        Assert.Contains("60 of the 64 workers sit idle", result.Error);
        Assert.InRange(Runs.DryRun.Of(Problems.ProblemFile.Load(path), Noise.None).Concurrency, 3, 5);
    }

    [Fact]
    public async Task Check_shows_why_an_objective_fails()
    {
        sandbox.WriteProblem(Sandbox.Worker("fault=error"));

        Assert.Contains("did not converge", (await sandbox.RunAsync("check", "problem.toml")).Expect(1).Error);
    }

    [Theory]
    [InlineData("--help", "init")]
    [InlineData("help solve", "solve")]
    public async Task Help_ends_with_examples(string line, string first) =>
        Assert.Matches(@$"Examples:\s+glissade {first}", (await sandbox.RunAsync(line.Split())).Expect(0).Output);

    /// <summary>Mean sales are Σ rᵢ √xᵢ, which is at most √(100 Σ rᵢ²) by the Cauchy–Schwarz inequality.</summary>
    private async Task SolveStarterAsync(string language)
    {
        (await sandbox.RunAsync("init", "new folder", "--language", language)).Expect(0);

        var result = (await sandbox.RunAsync("solve", "new folder/problem.toml", "--json", "--workers", "4")).Expect(0);

        double[] reach = [30, 20, 15];
        double Sales(double[] x) => reach.Zip(x, (r, spend) => r * Math.Sqrt(spend)).Sum();
        var best = Math.Sqrt(100 * reach.Sum(r => r * r));
        Assert.InRange(best - Sales(result.X), 0, 0.05 * (best - Sales([40, 30, 30])));
        Assert.Equal(0, result.Number("failures"));
    }
}
