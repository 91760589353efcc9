using System.Net;
using System.Net.Sockets;
using Glissade.Cluster.Wire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Services;

namespace Glissade.Cluster.Nodes;

/// <summary>A node's Orleans silo. An evicted silo cannot rejoin, so the node then starts a new one.</summary>
internal sealed class NodeHost : IFatalErrorHandler, IAsyncDisposable
{
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(5);

    private readonly Membership membership;
    private readonly ClusterOptions cluster;
    private readonly IHost host;
    private volatile bool isEvicted;

    public NodeHost(Membership membership, CallExecutor executor, ClusterOptions cluster, NodeOptions node)
    {
        (this.membership, this.cluster) = (membership, cluster);
        (Address, var peers) = Reserve(node);
        var builder = membership.CreateHost();
        builder.UseOrleans(silo =>
        {
            silo.UseRedisClustering(_ => { });
            silo.ConfigureEndpoints(Address.Address, peers.Port, Address.Port);
            silo.Configure<SiloOptions>(options => options.SiloName = membership.Label);
            silo.Configure<SiloMessagingOptions>(options =>
                options.ClientGatewayShutdownNotificationTimeout = options.WaitForMessageToBeQueuedForOutboundTime =
                    TimeSpan.FromMilliseconds(100));
            silo.Configure<ClusterMembershipOptions>(options =>
            {
                options.IAmAliveTablePublishTimeout = Membership.HeartbeatInterval;
                options.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);
                // Otherwise a new node with a wrong certificate or address would evict the healthy ones.
                options.EvictWhenMaxJoinAttemptTimeExceeded = false;
            });
            if (cluster.Tls is { } tls)
            {
                var lastLogged = "";
                silo.UseTls(tls.Configure(error =>
                {
                    if (error is not null && Interlocked.Exchange(ref lastLogged, error) != error)
                        cluster.WriteLog(error);
                }));
            }
        });
        builder.Services
            .AddSingleton(new NodeInfo(cluster.Problem, cluster.Identity, node.Workers))
            .AddSingleton(executor)
            .AddSingleton<IGrainService, NodeService>()
            .AddSingleton<IFatalErrorHandler>(this);
        host = builder.Build();
    }

    public IPEndPoint Address { get; }

    public async Task JoinAsync(CancellationToken cancellation)
    {
        var others = (await membership.ReadAsync(host, cancellation))?.Nodes ?? [];
        if (others.Select(membership.Mismatch).FirstOrDefault(reason => reason is not null) is { } mismatch)
            throw new ClusterException(mismatch);
        try
        {
            var starting = host.StartAsync(cancellation);
            await Task.WhenAll(starting, EvictDeadNodesAsync(others, starting, cancellation));
        }
        catch (Exception e)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new ClusterException(
                $"Cannot join the cluster at {membership.Name}. Every node must reach the others' peer ports and "
                + $"accept their certificates. {e.GetBaseException().Message}", e);
        }
    }

    /// <summary>Returns once the others have voted this node dead, or Redis has lost some of the table.</summary>
    public async Task WatchAsync(CancellationToken cancellation)
    {
        var self = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        for (var latest = 0; !isEvicted; await Task.Delay(Membership.HeartbeatInterval, cancellation))
        {
            if (await membership.ReadAsync(host, cancellation) is not var (version, nodes))
                continue;
            if (version < latest || !nodes.Any(node => node.Id.Equals(self)))
                break;
            latest = version;
        }
        isEvicted = true;
    }

    // While Redis is down Orleans retries its shutdown for minutes, ignoring its token, so stop waiting for it.
    public async ValueTask DisposeAsync() =>
        await StopAsync().WaitAsync(ShutdownTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => true;

    // Orleans would end the whole process.
    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) =>
        isEvicted = true;

    /// <summary>
    /// A silo joins only once every listed node has answered it. If they were all killed, none is left to mark them
    /// dead, and Orleans takes most of a minute to notice. Comparing two readings of a row needs no common clock.
    /// </summary>
    private async Task EvictDeadNodesAsync(Member[] listed, Task starting, CancellationToken cancellation)
    {
        if (listed.Length == 0 || await HasStartedAsync())
            return;
        cluster.WriteLog($"Waiting for the {Plural.Count(listed.Length, "node")} that Redis lists to answer.");
        while (!await HasStartedAsync())
        {
            foreach (var node in listed)
            {
                if (await Membership.TryEvictAsync(host, node, cancellation))
                    cluster.WriteLog($"Node {node.Address} has stopped renewing its entry in Redis, and is removed.");
            }
        }

        async Task<bool> HasStartedAsync() =>
            await Task.WhenAny(starting, Task.Delay(Membership.StaleAfter / 2, cancellation)) == starting
            || cancellation.IsCancellationRequested;
    }

    private async Task StopAsync()
    {
        // An evicted silo has no row to update.
        using var timeout = new CancellationTokenSource(isEvicted ? TimeSpan.Zero : ShutdownTimeout);
        await host.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)host).DisposeAsync();
    }

    /// <summary>Checks the ports, and picks those left open: Orleans must know them before it binds.</summary>
    private static (IPEndPoint Calls, IPEndPoint Peers) Reserve(NodeOptions node)
    {
        using Socket calls = Bind(node.Listen), peers = Bind(new(node.Listen.Address, node.PeerPort));
        return ((IPEndPoint)calls.LocalEndPoint!, (IPEndPoint)peers.LocalEndPoint!);
    }

    private static Socket Bind(IPEndPoint address)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(address);
            return socket;
        }
        catch (SocketException e)
        {
            socket.Dispose();
            throw new ClusterException($"Cannot listen on {address}: {e.Message}.", e);
        }
    }
}
