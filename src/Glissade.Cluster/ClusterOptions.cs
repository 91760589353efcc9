using System.Security.Cryptography.X509Certificates;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster;

/// <summary>What the nodes and the coordinator of a cluster must agree on.</summary>
public sealed record ClusterOptions
{
    /// <summary>
    /// The Redis server that lists the nodes: <c>redis://[[user]:password@]host[:port][/database]</c>, or
    /// <c>rediss://</c> over TLS. It sees no point and no value.
    /// </summary>
    public required Uri Redis { get; init; }

    /// <summary>
    /// The authorities to trust for the certificate of a <c>rediss://</c> server, in place of the system's.
    /// </summary>
    public X509Certificate2Collection? RedisAuthorities { get; init; }

    /// <summary>The name of the problem. A node refuses calls for any other.</summary>
    public required string Problem { get; init; }

    /// <summary>If given, this has to match instead of the name: a model's version, or a hash of its files.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>Encrypts every connection to and between nodes, and admits only holders of a certificate.</summary>
    public MutualTls? Tls { get; init; }

    /// <summary>Told, a line at a time and from any thread, of nodes that come and go, refusals and waits.</summary>
    public Action<string>? Log { get; init; }

    internal string Identity => Fingerprint ?? Problem;

    /// <summary>The problem and the address of Redis, without its password.</summary>
    public override string ToString() => $"'{Problem}' at {RedisAddress.NameOf(Redis)}";

    internal void WriteLog(string line) => Log?.Invoke(line);
}
