using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Glissade.Cli.Problems;
using Glissade.Cluster;

namespace Glissade.Cli.Clustering;

/// <summary>The options by which <c>serve</c>, <c>solve</c> and <c>resume</c> find a cluster and get into it.</summary>
internal static class ClusterFlags
{
    private static readonly Option<string> Url = Text(
        "--cluster", "URL", "The Redis that lists the cluster's nodes: redis://[:PASSWORD@]HOST[:PORT][/DATABASE].");

    private static readonly Option<string> RedisCa = Text(
        "--redis-ca", "FILE", "The authorities to trust for a rediss:// server, as PEM; by default the system's.");

    private static readonly Option<string>[] Tls =
    [
        Text("--tls-cert", "FILE", "The certificate to show within the cluster, as PEM."),
        Text("--tls-key", "FILE", "Its private key, as PEM."),
        Text("--tls-ca", "FILE", "The authorities whose certificates to accept, as PEM."),
    ];

    public static Command WithCluster(this Command command)
    {
        command.Add(Url);
        command.Add(RedisCa);
        Array.ForEach(Tls, command.Add);
        return command;
    }

    /// <summary>What the flags say of the cluster for a problem; null without <c>--cluster</c>.</summary>
    public static ClusterOptions? Read(ParseResult parsed, Problem problem, Action<string> log)
    {
        var files = Array.ConvertAll(Tls, option => parsed.GetValue(option));
        var redisCa = parsed.GetValue(RedisCa);
        if (parsed.GetValue(Url) is not { } url)
        {
            var hasTlsFlag = files.Append(redisCa).Any(file => file is not null);
            return hasTlsFlag ? throw new InputException("TLS flags need --cluster.") : null;
        }
        return new()
        {
            Redis = Address(url),
            RedisAuthorities = redisCa is null ? null : Authorities(redisCa),
            Problem = $"{Path.GetFileName(problem.Folder)}/{Path.GetFileName(problem.Path)}",
            Fingerprint = Fingerprint.Of(problem),
            Tls = files switch
            {
                [null, null, null] => null,
                [{ } certificate, { } key, { } authorities] => MutualTls.FromPemFiles(certificate, key, authorities),
                _ => throw new InputException("Mutual TLS needs all three of --tls-cert, --tls-key and --tls-ca."),
            },
            Log = log,
        };
    }

    /// <summary>The library refuses what is not an address, and gives a hint if it seems to hold a password.</summary>
    private static Uri Address(string url) => Uri.TryCreate(url, UriKind.Absolute, out var address)
        ? address
        : new(url.Contains('@') ? "@" : "", UriKind.Relative);

    private static X509Certificate2Collection Authorities(string path)
    {
        try
        {
            X509Certificate2Collection all = [];
            all.ImportFromPem(TextFile.Read(path).Text);
            return all.Count > 0 ? all : throw new InputException($"{path} holds no certificate in PEM form.");
        }
        catch (CryptographicException error)
        {
            throw new InputException($"{path} holds a damaged certificate. {error.Message}");
        }
    }

    private static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };
}
