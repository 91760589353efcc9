using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Clustering.Redis;
using StackExchange.Redis;

namespace Glissade.Cluster.Wire;

/// <summary>
/// Connects to Redis, or names the cause. The client library calls a failed TLS handshake and a wrong password by the
/// same name, so the handshake is observed here.
/// </summary>
internal sealed class RedisConnector(ClusterOptions options)
{
    private readonly ConfigurationOptions configuration = RedisAddress.Parse(options.Redis);
    private volatile bool wasCertificateShown;
    private volatile string? certificateError;

    public static bool IsRedisError(Exception e) =>
        e is RedisException or RedisCommandException or RedisClusteringException or TimeoutException;

    public async Task<ConnectionMultiplexer> ConnectAsync(CancellationToken cancellation)
    {
        if (options.RedisAuthorities is not null && !configuration.Ssl)
            throw new ClusterException("An authority for Redis was given, so its address must start with rediss://.");
        configuration.SslClientAuthenticationOptions = TlsOptions;
        ConnectionMultiplexer? redis = null;
        try
        {
            redis = await ConnectionMultiplexer.ConnectAsync(configuration).WaitAsync(cancellation);
            // A write that changes nothing, or a missing database or right would later pass for an outage.
            await redis.GetDatabase().KeyDeleteAsync($"glissade/{Guid.NewGuid()}");
            return redis;
        }
        catch (Exception e) when (IsRedisError(e))
        {
            redis?.Dispose();
            var cause = Cause(e, isConnected: redis is not null);
            throw new ClusterException($"Cannot use Redis at {RedisAddress.NameOf(options.Redis)}: {cause}", e);
        }
    }

    private string Cause(Exception error, bool isConnected) => error switch
    {
        RedisCommandException or RedisServerException => error.Message,
        _ when isConnected => "it takes no writes. Is it a replica?",
        _ when certificateError is not null => certificateError,
        _ when configuration.Ssl && !wasCertificateShown =>
            "there was no TLS handshake. Is it running, and with TLS on that port? Without TLS, use redis://.",
        RedisConnectionException { InnerException: RedisServerException } => PasswordError(),
        _ when configuration.Ssl =>
            "it closed the connection. If it asks clients for a certificate, start it with --tls-auth-clients no.",
        _ => "is it running, and does the address carry its password? If it uses TLS, write rediss://.",
    };

    private string PasswordError() =>
        configuration.Password is null ? "it needs a password, as in redis://:PASSWORD@HOST."
        : options.Redis.OriginalString.Contains('%') ? $"it refused the password. {RedisAddress.EncodingHint}"
        : "it refused the password.";

    private SslClientAuthenticationOptions TlsOptions(string host) => new()
    {
        TargetHost = host,
        CertificateRevocationCheckMode = options.RedisAuthorities is null
            ? X509RevocationMode.Online
            : X509RevocationMode.NoCheck,
        CertificateChainPolicy = options.RedisAuthorities is { } trusted ? Certificates.Trusting(trusted) : null,
        RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
        {
            var reason = errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors) ? ChainError(chain!)
                : $"it is not issued for the host {host}.";
            wasCertificateShown = true;
            certificateError = errors == SslPolicyErrors.None
                ? null
                : $"its certificate '{certificate?.Subject}' is refused: {reason}";
            return errors == SslPolicyErrors.None;
        },
    };

    private string ChainError(X509Chain chain) => Certificates.ErrorOf(chain)
        + (options.RedisAuthorities is null && Certificates.IsUntrusted(chain)
            ? " Name a private authority with --redis-ca, or with ClusterOptions.RedisAuthorities."
            : "");
}
