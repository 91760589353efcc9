using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Services;

namespace Glissade.Cluster;

/// <summary>One stay of a node in the cluster. A silo that has been struck out cannot return; a new one can.</summary>
internal sealed class NodeHost : IFatalErrorHandler, IAsyncDisposable
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(5);

    private readonly Membership membership;
    private readonly IHost host;
    private volatile bool isStruckOut;

    public NodeHost(Membership membership, Workbench workbench, ClusterOptions cluster, NodeOptions node)
    {
        this.membership = membership;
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
                options.IAmAliveTablePublishTimeout = Membership.Pulse;
                options.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);
                // Or a newcomer with a wrong certificate or address would vote the healthy nodes out.
                options.EvictWhenMaxJoinAttemptTimeExceeded = false;
            });
            if (cluster.Tls is { } tls)
            {
                var told = "";
                silo.UseTls(tls.Demand(objection =>
                {
                    if (objection is not null && Interlocked.Exchange(ref told, objection) != objection)
                        cluster.Say(objection);
                }));
            }
        });
        builder.Services
            .AddSingleton(new Greeting(cluster.Problem, cluster.Identity, node.Workers))
            .AddSingleton(workbench)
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
            await host.StartAsync(cancellation);
        }
        catch (Exception e)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new ClusterException(
                $"Cannot join the cluster at {membership.Name}. Every node must reach the others' peer ports and "
                + $"accept their certificates. {e.GetBaseException().Message}", e);
        }
    }

    /// <summary>Returns once the others have voted this node dead, or Redis has forgotten some of the table.</summary>
    public async Task WatchAsync(CancellationToken cancellation)
    {
        var self = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        for (var latest = 0; !isStruckOut; await Task.Delay(Membership.Pulse, cancellation))
        {
            if (await membership.ReadAsync(host, cancellation) is not var (version, nodes))
                continue;
            if (version < latest || !nodes.Any(node => node.Id.Equals(self)))
                break;
            latest = version;
        }
        isStruckOut = true;
    }

    // While Redis is down Orleans keeps trying to sign out for minutes, whatever its token says: let it, unwatched.
    public async ValueTask DisposeAsync() =>
        await StopAsync().WaitAsync(Farewell).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => true;

    // Orleans would end the whole process.
    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) =>
        isStruckOut = true;

    private async Task StopAsync()
    {
        // Only a member has a row to sign out of.
        using var patience = new CancellationTokenSource(isStruckOut ? TimeSpan.Zero : Farewell);
        await host.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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
