using System.Text.Json;

namespace Glissade.Cli.Tests;

/// <summary>The best has the hostile label, a pipe of 22 and, by the rule, a width of 2.7.</summary>
public sealed class ChoiceRunTests : IDisposable
{
    private const string Hostile = "=1+1; <b>\"é\" $(x) {width}";

    private const string Model = """
        import json, sys
        def cost(width, pipe, wood):
            assert len(repr(width)) <= 3 and type(pipe) is int and width * pipe <= 60
            return (width - 4) ** 2 + abs(pipe - 22) + (wood != json.load(open("best.json")))
        if len(sys.argv) > 1:
            print(cost(float(sys.argv[1]), int(sys.argv[2]), sys.argv[3]))
        for request in map(json.loads, [] if len(sys.argv) > 1 else sys.stdin):
            print(json.dumps({"id": request["id"], "value": cost(*request["x"], **request["choices"])}), flush=True)
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs("python3")]
    public async Task A_worker_gets_labels_and_steps_and_every_output_shows_them_as_text()
    {
        WriteProblem("worker = [\"python3\", \"model.py\"]", budget: 60);

        var check = (await sandbox.RunAsync("check", ".")).Expect(0).Output;
        var result = (await sandbox.RunAsync("solve", ".", "--json", "--out", "run")).Expect(0);
        var summary = (await sandbox.RunAsync("resume", "run", "--budget", "80")).Expect(0);
        (await sandbox.RunAsync("report", "run")).Expect(0);

        Assert.Matches(
            @"(?s)1 in steps, 1 with listed values, 1 with options.*Choice +wood is ""oak"".*Rule +width", check);
        Assert.Equal([2.7, 22, 0], [.. result.X, result.Number("failures")]);
        Assert.Equal(Hostile, result.Json.GetProperty("choices").GetProperty("wood").GetString());
        Assert.Matches(
            @"(?s)width +2\.7\s+pipe +22\s+wood +=1\+1.*rule +width \* pipe = 59\.4 \(at most 60\)", summary.Output);
        Assert.DoesNotContain("Replay does not match", summary.Output + summary.Error);
        Assert.StartsWith("wood,\"'=1+1", sandbox.Lines("run/solution.csv")[3]);
        Assert.Contains(",2.7,22,\"'=1+1", sandbox.Lines("run/history.csv")[^1]);
        Assert.Matches(
            "(?s)Choices.*=1\\+1; &lt;b&gt;.*Rules.*59\\.4", File.ReadAllText(sandbox.PathOf("run/report.html")));
    }

    [Needs("python3")]
    public async Task A_command_gets_a_label_as_one_argument_and_a_later_run_knows_it_by_name()
    {
        const string Command = "command = [\"python3\", \"model.py\", \"{x}\", \"{wood}\"]";
        WriteProblem(Command, budget: 40);
        var first = (await sandbox.RunAsync("solve", ".", "--json", "--out", "run")).Expect(0);
        WriteProblem(Command, budget: 1, run: "earlier = \"run\"", options: ["elm", Hostile]);

        var later = (await sandbox.RunAsync("solve", ".", "--json", "--no-record")).Expect(0);

        Assert.Equal(0, first.Number("failures"));
        Assert.Equal(Hostile, later.Json.GetProperty("choices").GetProperty("wood").GetString());
        Assert.Equal(first.Number("value"), later.Number("value"));
    }

    private void WriteProblem(string objective, int budget, string run = "", string[]? options = null)
    {
        sandbox.Write("model.py", Model);
        sandbox.Write("best.json", JsonSerializer.Serialize(Hostile));
        sandbox.Write("problem.toml", $$"""
            [variables]
            names = ["width", "pipe"]
            step = { width = 0.1 }
            values = { pipe = [15, 22, 28] }
            [set]
            kind = "box"
            lower = [1, 0]
            upper = [6, 30]
            [choices]
            wood = {{Sandbox.List(options ?? ["oak", "", Hostile])}}
            [[rules]]
            formula = "width * pipe"
            at_most = 60
            [objective]
            {{objective}}
            [run]
            seed = 1
            budget = {{budget}}
            {{run}}
            """);
    }
}
