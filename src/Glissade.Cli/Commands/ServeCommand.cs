using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Glissade.Cli.Clustering;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;
using Glissade.Cluster;

namespace Glissade.Cli.Commands;

internal static class ServeCommand
{
    private static readonly Option<DnsEndPoint?> Listen = Flags.Parsed(
        "--listen", "HOST:PORT", "Where others reach this node; by default, a free port on loopback.",
        "a host and a port, as in node7:7400 or [::1]:0", ParseAddress);

    private static readonly Option<long?> PeerPort = Flags.Whole(
        "--peer-port", "A second port, for nodes to check on each other; by default, a free one.", 0, ushort.MaxValue);

    private static readonly Option<bool> Insecure = new("--insecure")
    {
        Description = "Listen beyond loopback without TLS. Whoever reaches the node can then call the objective.",
    };

    public static Command Create()
    {
        var command = new Command("serve", "Make the calls of runs that use --cluster, as one node of it.")
        {
            Flags.Problem, Flags.Workers, Listen, PeerPort, Insecure,
        };
        command.SetAction(RunAsync);
        return command.WithCluster().WithExamples(
            "serve problem.toml --cluster redis://localhost --workers 8",
            "serve problem.toml --cluster redis://head --listen node7:7400 "
            + "--tls-cert cluster.pem --tls-key cluster.key --tls-ca cluster.pem");
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        // A node has no budget of its own, so its file need not give one.
        var overrides = Flags.Overrides(parsed) with { Budget = 1 };
        var problem = ProblemFile.Load(parsed.GetRequiredValue(Flags.Problem), overrides);
        var cluster = ClusterFlags.Read(parsed, problem, Say)
            ?? throw new InputException("serve needs --cluster, as in --cluster redis://localhost.");
        var node = new NodeOptions
        {
            Workers = problem.Options.Workers,
            Listen = parsed.GetValue(Listen) is { } listen ? Resolve(listen) : new(IPAddress.Loopback, 0),
            PeerPort = (int)(parsed.GetValue(PeerPort) ?? 0),
            Insecure = parsed.GetValue(Insecure),
        };
        if (!IPAddress.IsLoopback(node.Listen.Address) && cluster.Tls is null && !node.Insecure)
        {
            throw new InputException(
                $"{node.Listen.Address} is open to other machines, so --listen there needs mutual TLS (--tls-cert, "
                + "--tls-key and --tls-ca) or --insecure to waive it.");
        }

        using var interrupt = new Interrupt();
        var log = new ProgramLog(Output: Say, Warn: Say);
        try
        {
            await using var pool = await ProgramPool.StartAsync(problem, node.Workers, log, interrupt.Token);
            var (call, count) = (CallOf(pool, problem.Names.Count), problem.Options.Outputs.Count);
            await (problem.Options.Fit is null
                ? ClusterNode.ServeReadingsAsync(
                    async (x, seed, outputs, token) => (await call(x, seed, outputs, token)).Reading,
                    count, cluster, node, interrupt.Token)
                : ClusterNode.ServeFitAsync(
                    async (x, seed, outputs, token) => (await call(x, seed, outputs, token)).Numbers!,
                    count, cluster, node, interrupt.Token));
        }
        catch (OperationCanceledException) when (interrupt.Token.IsCancellationRequested)
        {
            // Interrupted during the objective's build.
        }
        return ExitCode.Interrupted;
    }

    private static Func<ReadOnlyMemory<double>, int, Memory<double>, CancellationToken, Task<Outcome>> CallOf(
        ProgramPool pool, int dimension) =>
        async (point, seed, outputs, cancellation) =>
        {
            if (point.Length != dimension)
                throw new InputException($"the point has {point.Length} numbers, not {dimension}");
            var outcome = await pool.CallAsync(point.ToArray(), seed, cancellation);
            outcome.Outputs?.CopyTo(outputs);
            return outcome.Failure is { } reason ? throw new ObjectiveException(reason) : outcome;
        };

    private static void Say(string line) => Console.Error.WriteLine(Terminal.Plain(line));

    private static DnsEndPoint? ParseAddress(string text) =>
        text.LastIndexOf(':') is > 0 and var colon && text[..colon].Trim('[', ']') is { Length: > 0 and < 255 } host
        && ushort.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            ? new(host, port)
            : null;

    private static IPEndPoint Resolve(DnsEndPoint listen)
    {
        try
        {
            // IPv4 first, where a name has both.
            var address = IPAddress.TryParse(listen.Host, out var literal)
                ? literal
                : Dns.GetHostAddresses(listen.Host).MinBy(each => each.AddressFamily);
            return new(address ?? throw new SocketException((int)SocketError.HostNotFound), listen.Port);
        }
        catch (SocketException error)
        {
            throw new InputException($"--listen names the host '{Wording.Excerpt(listen.Host)}': {error.Message}.");
        }
    }
}
