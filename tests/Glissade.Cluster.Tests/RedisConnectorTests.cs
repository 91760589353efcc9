using System.Net;
using System.Security.Cryptography.X509Certificates;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Tests;

public class RedisConnectorTests
{
    private readonly Authority ours = new("ours"), theirs = new("theirs");

    [NeedsRedis]
    public async Task A_private_authority_is_trusted_only_when_it_is_named()
    {
        using var redis = new RedisServer(ours.Issue("redis", host: IPAddress.Loopback));

        await using var connection = await ConnectAsync(redis.Url, ours);

        Assert.True(connection.IsConnected);
        Assert.Matches("certificate 'CN=redis' is refused: none of .*--redis-ca", await RefusalAsync(redis.Url, null));
        Assert.EndsWith("none of the trusted authorities signed it.", await RefusalAsync(redis.Url, theirs));
    }

    [NeedsRedis]
    public async Task Each_failure_of_TLS_is_named_and_none_is_blamed_on_the_password()
    {
        (X509Certificate2 Certificate, bool AsksClients, string Cause)[] cases =
        [
            (ours.Issue("redis", daysLeft: -1, IPAddress.Loopback), false, "has expired"),
            (ours.Issue("redis"), false, "not issued for the host 127.0.0.1"),
            (ours.Issue("redis", host: IPAddress.Loopback), true, "--tls-auth-clients no"),
        ];
        foreach (var (certificate, asksClients, cause) in cases)
        {
            using var redis = new RedisServer(certificate, asksClients);

            var refusal = await RefusalAsync(redis.Url, ours);

            Assert.Contains(cause, refusal, StringComparison.Ordinal);
            Assert.DoesNotContain("password", refusal, StringComparison.Ordinal);
        }
    }

    [NeedsRedis]
    public async Task A_wrong_password_is_still_named_under_TLS()
    {
        using var redis = new RedisServer(ours.Issue("redis", host: IPAddress.Loopback));

        Assert.EndsWith("refused the password.", await RefusalAsync(new($"rediss://:no@{redis.Url.Authority}"), ours));
    }

    [NeedsRedis]
    public async Task The_wrong_scheme_is_named()
    {
        using var redis = new RedisServer();

        Assert.Contains("must start with rediss://", await RefusalAsync(redis.Url, ours), StringComparison.Ordinal);
        Assert.EndsWith("use redis://.", await RefusalAsync(new($"rediss://{redis.Url.Authority}"), null));
    }

    private static Task<StackExchange.Redis.ConnectionMultiplexer> ConnectAsync(Uri url, Authority? trusted) =>
        new RedisConnector(new()
        {
            Redis = url,
            Problem = "bowl",
            RedisAuthorities = trusted is null ? null : [trusted.Certificate],
        }).ConnectAsync(default);

    private static async Task<string> RefusalAsync(Uri url, Authority? trusted) =>
        (await Assert.ThrowsAsync<ClusterException>(() => ConnectAsync(url, trusted))).Message;
}
