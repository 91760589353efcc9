using System.Net;
using System.Security.Cryptography.X509Certificates;
using Glissade.Cluster.Tests;

namespace Glissade.Cli.Tests;

public sealed class ClusterTests : IDisposable
{
    private const string Run = "budget = 160\nseed = 5\nworkers = 2";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs(RedisServer.Program)]
    public async Task A_run_outlives_its_nodes_and_its_coordinator_and_answers_as_one_machine_does()
    {
        sandbox.WriteProblem(Sandbox.Worker("noise=seeded"), Run);
        var alone = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--no-record")).Expect(0);
        // Three calls never end, so the run holds still there for each kill.
        var lap = (int)alone.Number("evaluations") * 3 / 10;
        sandbox.WriteProblem(Sandbox.Worker("noise=seeded", "tally=calls", "fault=hang", $"every={lap}"), Run);
        using var redis = new RedisServer();
        string[] cluster = ["--cluster", redis.Url.OriginalString], serve = ["serve", "problem.toml", .. cluster];

        using var first = sandbox.Start(serve);
        using var coordinator = sandbox.Start(["solve", "problem.toml", "--out", "run", .. cluster]);
        await CalledAsync(lap);
        using var second = sandbox.Start([.. serve, "--workers", "3"]);
        await SaysAsync(coordinator, "joined with 3 workers; 5 in all");
        first.Signal("KILL");
        await SaysAsync(coordinator, "is gone, and its calls will be sent again");

        await CalledAsync(2 * lap);
        second.Signal("KILL");
        await SaysAsync(coordinator, "0 workers left");
        using var third = sandbox.Start(serve);

        await CalledAsync(3 * lap);
        coordinator.Signal("KILL");
        await coordinator.WaitAsync();
        var resumed = (await sandbox.RunAsync(["resume", "run", "--json", .. cluster])).Expect(0);

        var evaluations = resumed.Number("evaluations");
        Assert.Equal(alone.X, resumed.X);
        Assert.Equal(alone.Number("value"), resumed.Number("value"));
        Assert.Equal((alone.Number("evaluations"), 0), (evaluations, resumed.Number("failures")));
        Assert.Equal(evaluations, sandbox.Lines("run/journal.jsonl").Count(line => line.Contains("\"call\"")));
        // Each kill costs the hanging call, and at most the others that its node had in hand.
        Assert.InRange(sandbox.Lines("calls").Length - evaluations, 3, 2 + 3 + 2);
        Assert.Matches("(?s)0 workers left.*waiting for one to join", coordinator.Error);
        Assert.Matches("(?s)Waiting for the .* that Redis lists.*is removed.*Serving", third.Error);

        redis.Kill();
        third.Signal("TERM");
        (await third.WaitAsync()).Expect(130);

        Task CalledAsync(int times) => Tool.UntilAsync(() => sandbox.Lines("calls").Length >= times);
    }

    [Needs(RedisServer.Program)]
    public Task Outputs_cross_the_wire_and_a_limit_on_one_is_met_as_on_one_machine() =>
        MeetsTheLimitAsOnOneMachineAsync(Sandbox.Worker("output=sum"));

    [Needs(RedisServer.Program)]
    public Task So_do_the_predictions_of_a_fit()
    {
        sandbox.Write("y.csv", "y\n0\n1\nNaN\n2\n2");
        return MeetsTheLimitAsOnOneMachineAsync(
            Sandbox.Worker("output=sum", "fit=predictions") + "\n[fit]\nobserved = { table = 'y.csv', column = 'y' }");
    }

    [Needs(RedisServer.Program)]
    public async Task A_time_limit_ends_the_wait_for_a_node_that_is_listed_and_does_not_answer()
    {
        sandbox.WriteProblem(Sandbox.Worker(), "budget = 10");
        using var redis = new RedisServer();
        string[] cluster = ["--cluster", redis.Url.OriginalString];
        using var node = sandbox.Start(["serve", "problem.toml", .. cluster]);
        await SaysAsync(node, "Serving");
        node.Signal("STOP");

        var result = await sandbox.RunAsync(["solve", "problem.toml", "--json", "--time-limit", "2", .. cluster]);

        Assert.Equal("time", result.Expect(0).Text("stop"));
        // This is said once the first scan has been waited out.
        Assert.DoesNotContain("No node serves", result.Error, StringComparison.Ordinal);
    }

    [Needs(RedisServer.Program)]
    public async Task A_node_works_only_for_its_own_problem_and_for_a_certificate_that_it_trusts()
    {
        var problem = sandbox.WriteProblem(Sandbox.Worker("tally=calls"), "budget = 10");
        sandbox.Write("other.toml", File.ReadAllText(problem).Replace("upper = 1", "upper = 2"));
        Authority ours = new("ours"), theirs = new("theirs");
        string[] member = Tls(ours.Issue("member"), ours), guest = Tls(theirs.Issue("guest"), ours, theirs);
        using var redis = new RedisServer();
        string[] cluster = ["--cluster", redis.Url.OriginalString];
        using var node = sandbox.Start(["serve", "problem.toml", .. cluster, .. member]);
        await SaysAsync(node, "Serving");

        await RefusedAsync("no TLS certificate", "solve", "problem.toml", []);
        await RefusedAsync("refused our certificate", "solve", "problem.toml", guest);
        await SaysAsync(node, "The certificate 'CN=guest' is refused");
        var served = $"{Path.GetFileName(sandbox.Folder)}/problem.toml";
        await RefusedAsync($"other.toml': it serves '{served}'", "solve", "other.toml", member);
        await RefusedAsync("needs mutual TLS", "serve", "problem.toml", ["--listen", "0.0.0.0:0"]);
        Assert.Empty(sandbox.Lines("calls"));

        File.Copy(problem, sandbox.PathOf("copy.toml"));
        var result = (await sandbox.RunAsync(["solve", "copy.toml", "--json", .. cluster, .. member])).Expect(0);
        Assert.Contains($"It knows this problem as '{served}'", result.Error, StringComparison.Ordinal);
        Assert.Equal(sandbox.Lines("calls").Length, result.Number("evaluations"));

        async Task RefusedAsync(string reason, string command, string file, string[] flags)
        {
            var refusal = (await sandbox.RunAsync([command, file, .. cluster, .. flags])).Expect(2);
            Assert.Contains(reason, refusal.Error, StringComparison.Ordinal);
        }
    }

    [Needs(RedisServer.Program)]
    public async Task A_cluster_runs_on_a_private_authority_with_certificate_files_that_hold_their_chains()
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls"), "budget = 10");
        var root = new Authority("root");
        using var redis = new RedisServer(root.Issue("redis", host: IPAddress.Loopback));
        var authority = sandbox.Write("root.pem", root.Certificate.ExportCertificatePem());
        string[] cluster = ["problem.toml", "--cluster", redis.Url.OriginalString, "--redis-ca", authority];
        using var node = sandbox.Start(["serve", .. cluster, .. Under("north")]);
        await SaysAsync(node, "Serving");

        var result = (await sandbox.RunAsync(["solve", "--json", .. cluster, .. Under("south")])).Expect(0);

        Assert.InRange(result.Number("evaluations"), 1, 10);
        Assert.Equal(sandbox.Lines("calls").Length, result.Number("evaluations"));

        string[] Under(string name)
        {
            var branch = new Authority(name, root);
            var flags = Tls(branch.Issue("member"), root);
            File.AppendAllLines(flags[1], ["", branch.Certificate.ExportCertificatePem()]);
            return flags;
        }
    }

    [Theory]
    [InlineData("redis://:se/cret@127.0.0.1")]
    [InlineData("redis://:se@cret@127.0.0.1")]
    [InlineData("redis://localhost:1/cret@127.0.0.1")]
    [InlineData("redis://localhost:1#cret@127.0.0.1")]
    public async Task A_password_that_breaks_the_address_gets_a_hint_and_is_not_repeated(string url)
    {
        sandbox.WriteProblem(Sandbox.Worker());

        var error = (await sandbox.RunAsync("serve", "problem.toml", "--cluster", url)).Expect(2).Error;

        Assert.Contains("write / as %2F", error, StringComparison.Ordinal);
        Assert.DoesNotContain("cret", error, StringComparison.Ordinal);
    }

    [Needs("pmap")]
    public async Task A_run_on_one_machine_does_not_load_Orleans()
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls", "fault=hang", "at=20"));
        using var tool = sandbox.Start("solve", "problem.toml");
        await Tool.UntilAsync(() => sandbox.Lines("calls").Length == 20);

        using var map = new Tool(new("pmap", [$"{tool.Id}"]));
        var loaded = (await map.WaitAsync()).Expect(0).Output;

        Assert.Contains("Tomlyn.dll", loaded, StringComparison.Ordinal);
        Assert.DoesNotContain("Orleans", loaded, StringComparison.Ordinal);
    }

    private static Task SaysAsync(Tool tool, string words) =>
        Tool.UntilAsync(() => tool.Error.Contains(words, StringComparison.Ordinal));

    private string[] Tls(X509Certificate2 certificate, params Authority[] trusted)
    {
        var name = certificate.Thumbprint;
        var authorities = string.Join('\n', trusted.Select(authority => authority.Certificate.ExportCertificatePem()));
        return
        [
            "--tls-cert", sandbox.Write($"{name}.pem", certificate.ExportCertificatePem()),
            "--tls-key", sandbox.Write($"{name}.key", certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()),
            "--tls-ca", sandbox.Write($"{name}.ca.pem", authorities),
        ];
    }

    private async Task MeetsTheLimitAsOnOneMachineAsync(string objective)
    {
        const string Limit = "[[outputs]]\nname = 'sum'\nat_least = 1.5\n[[outputs]]\nname = 'absent'";
        sandbox.WriteProblem(objective, $"budget = 80\nseed = 5\n{Limit}");
        using var redis = new RedisServer();
        string[] cluster = ["--cluster", redis.Url.OriginalString];
        string[] solve = ["solve", "problem.toml", "--json", "--no-record"];
        using var node = sandbox.Start(["serve", "problem.toml", .. cluster]);

        var alone = (await sandbox.RunAsync(solve)).Expect(0);
        var spread = (await sandbox.RunAsync([.. solve, .. cluster])).Expect(0);

        Assert.Equal(alone.Output, spread.Output);
        Assert.True(spread.Json.GetProperty("feasible").GetBoolean() && spread.X.Sum() >= 1.5);
    }
}
