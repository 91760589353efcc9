using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.Redis;
using Orleans.Serialization;
using StackExchange.Redis;

namespace Glissade.Cluster.Wire;

/// <summary>The connection to Redis, and the table of nodes that Orleans keeps there.</summary>
internal sealed class Membership(ConnectionMultiplexer redis, ClusterOptions options) : IAsyncDisposable
{
    /// <summary>How often a node renews its row.</summary>
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(2);

    /// <summary>A node that has missed three renewals is presumed dead.</summary>
    public static readonly TimeSpan StaleAfter = 3 * HeartbeatInterval;

    private bool isUnreachable;

    /// <summary>Redis's address without the password, for messages.</summary>
    public string Name => RedisAddress.NameOf(options.Redis);

    /// <summary>What a node writes in its row, since a failed handshake does not say why it failed.</summary>
    public string Label => options.Tls is null ? "plain" : "tls";

    public static async Task<Membership> ConnectAsync(ClusterOptions options, CancellationToken cancellation)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(options.Problem);
        return new(await new RedisConnector(options).ConnectAsync(cancellation), options);
    }

    /// <summary>A host for a silo or a client, which reads no settings and leaves signals to its owner.</summary>
    public HostApplicationBuilder CreateHost()
    {
        var host = Host.CreateEmptyApplicationBuilder(null);
        host.Services.AddSingleton<IHostLifetime, NoSignalsLifetime>();
        host.Services.AddSerializer(serializer => serializer.AddAssembly(typeof(INode).Assembly));
        host.Services.Configure<Orleans.Configuration.ClusterOptions>(
            names => names.ServiceId = names.ClusterId = "glissade");
        host.Services.Configure<RedisClusteringOptions>(table =>
        {
            table.ConfigurationOptions = new();
            table.CreateMultiplexer = _ => Task.FromResult(((IConnectionMultiplexer)redis, IsShared: true));
        });
        return host;
    }

    /// <summary>The table's version and its active nodes; null while Redis is out of reach.</summary>
    public async Task<(int Version, Member[] Nodes)?> ReadAsync(IHost host, CancellationToken cancellation)
    {
        var table = host.Services.GetRequiredService<IMembershipTable>();
        try
        {
            // Redis may have come back empty.
            await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation);
            var rows = await table.ReadAllAsync(cancellation);
            if (isUnreachable)
                options.WriteLog($"Redis at {Name} is back.");
            isUnreachable = false;
            var active = rows.Members.Select(row => row.Item1).Where(row => row.Status == SiloStatus.Active);
            return (rows.Version.Version, [.. active.Select(row => new Member(row))]);
        }
        catch (Exception e) when (RedisConnector.IsRedisError(e))
        {
            if (!isUnreachable)
                options.WriteLog($"Redis at {Name} does not answer: waiting for it to come back.");
            isUnreachable = true;
            return null;
        }
    }

    /// <summary>Marks a node as dead, unless it has renewed its row since it was read. True if it did so.</summary>
    public static async Task<bool> TryEvictAsync(IHost host, Member node, CancellationToken cancellation)
    {
        var table = host.Services.GetRequiredService<IMembershipTable>();
        try
        {
            var rows = await table.ReadAllAsync(cancellation);
            if (rows.TryGet(node.Id) is not ({ Status: SiloStatus.Active } row, var tag)
                || row.IAmAliveTime != node.Row.IAmAliveTime)
            {
                return false;
            }
            row.Status = SiloStatus.Dead;
            return await table.UpdateRowAsync(row, tag, rows.Version.Next(), cancellation);
        }
        catch (Exception e) when (RedisConnector.IsRedisError(e))
        {
            return false;
        }
    }

    /// <summary>Why this process and a node could never connect, if so.</summary>
    public string? Mismatch(Member node) =>
        !node.IsFresh || node.Row.SiloName == Label ? null
        : options.Tls is null ? $"Node {node.Address} requires TLS, but no TLS certificate was given."
        : $"Node {node.Address} is refused: it runs without TLS, and so shows no certificate.";

    public ValueTask DisposeAsync() => redis.DisposeAsync();

    private sealed class NoSignalsLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

/// <summary>A node's row in the table.</summary>
internal sealed record Member(MembershipEntry Row)
{
    public SiloAddress Id => Row.SiloAddress;

    public IPEndPoint Address => new(Id.Endpoint.Address, Row.ProxyPort);

    /// <summary>The row of the last node to die stays active, since no node is left to mark it dead.</summary>
    public bool IsFresh => DateTime.UtcNow - Row.IAmAliveTime < Membership.StaleAfter;
}
