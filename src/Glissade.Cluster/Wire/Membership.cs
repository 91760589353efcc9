using System.Globalization;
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
    /// <summary>How often a node renews its row. After three misses it is presumed dead.</summary>
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(2);

    private bool isUnreachable;

    /// <summary>Redis's address without the password, for messages.</summary>
    public string Name => NameOf(options.Redis);

    /// <summary>What a node writes in its row, since a failed handshake does not say why it failed.</summary>
    public string Label => options.Tls is null ? "plain" : "tls";

    public static async Task<Membership> ConnectAsync(ClusterOptions options, CancellationToken cancellation)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(options.Problem);
        var configuration = Parse(options.Redis);
        ConnectionMultiplexer? redis = null;
        try
        {
            redis = await ConnectionMultiplexer.ConnectAsync(configuration).WaitAsync(cancellation);
            // A write that changes nothing, or a missing database or right would later pass for an outage.
            await redis.GetDatabase().KeyDeleteAsync($"glissade/{Guid.NewGuid()}");
            return new(redis, options);
        }
        catch (Exception e) when (IsFromRedis(e))
        {
            redis?.Dispose();
            var advice = e switch
            {
                RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure } =>
                    "it refused the password.",
                RedisCommandException or RedisServerException => e.Message,
                _ when redis is not null => "it takes no writes. Is it a replica?",
                _ => "is it running, and does the address carry its password?",
            };
            throw new ClusterException($"Cannot use Redis at {NameOf(options.Redis)}: {advice}", e);
        }
    }

    public static ConfigurationOptions Parse(Uri url)
    {
        ArgumentNullException.ThrowIfNull(url);
        var database = 0;
        if (url is not { IsAbsoluteUri: true, Scheme: "redis" or "rediss", Host.Length: > 0, Query: "" }
            || (url.AbsolutePath.Trim('/') is { Length: > 0 } path
                && !int.TryParse(path, NumberStyles.None, CultureInfo.InvariantCulture, out database)))
        {
            throw new ClusterException("The cluster's address must be redis://[:PASSWORD@]HOST[:PORT][/DATABASE].");
        }
        var credentials = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        return new()
        {
            EndPoints = { { url.IdnHost, url.Port < 0 ? 6379 : url.Port } },
            User = credentials is [{ Length: > 0 } user, _] ? user : null,
            Password = credentials[^1].Length > 0 ? credentials[^1] : null,
            Ssl = url.Scheme == "rediss",
            DefaultDatabase = database,
            BacklogPolicy = BacklogPolicy.FailFast,
            ReconnectRetryPolicy = new LinearRetry(500),
        };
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
        catch (Exception e) when (IsFromRedis(e))
        {
            if (!isUnreachable)
                options.WriteLog($"Redis at {Name} does not answer: waiting for it to come back.");
            isUnreachable = true;
            return null;
        }
    }

    /// <summary>Why this process and a node could never connect, if so.</summary>
    public string? Mismatch(Member node) =>
        !node.IsFresh || node.Row.SiloName == Label ? null
        : options.Tls is null ? $"Node {node.Address} requires TLS, but no TLS certificate was given."
        : $"Node {node.Address} is refused: it runs without TLS, and so shows no certificate.";

    public ValueTask DisposeAsync() => redis.DisposeAsync();

    private static bool IsFromRedis(Exception e) =>
        e is RedisException or RedisCommandException or RedisClusteringException or TimeoutException;

    public static string NameOf(Uri url) => url.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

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
    public bool IsFresh => DateTime.UtcNow - Row.IAmAliveTime < 3 * Membership.HeartbeatInterval;
}
