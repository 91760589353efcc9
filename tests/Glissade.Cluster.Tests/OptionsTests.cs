using System.Net;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Tests;

public class OptionsTests
{
    [Theory]
    [InlineData(false, false, "needs mutual TLS")]
    [InlineData(true, false, "the address that others reach it by")]
    [InlineData(false, true, "the address that others reach it by")]
    public void An_open_address_needs_TLS_or_the_waiver_and_must_be_a_definite_one(bool tls, bool waiver, string reason)
    {
        var node = new NodeOptions { Listen = new(IPAddress.Any, 0), Insecure = waiver };

        var refusal = Assert.Throws<ClusterException>(() => node.Validate(tls));

        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_address_of_Redis_carries_its_credentials_and_database()
    {
        var full = RedisAddress.Parse(new("rediss://me:a%3Ab%40c@[::1]:7000/3"));
        var bare = RedisAddress.Parse(new("redis://localhost"));

        Assert.Equal(("me", "a:b@c", true, 3), (full.User, full.Password, full.Ssl, full.DefaultDatabase));
        Assert.Equal(new IPEndPoint(IPAddress.IPv6Loopback, 7000), Assert.Single(full.EndPoints));
        Assert.Equal((null, null, false, 0), (bare.User, bare.Password, bare.Ssl, bare.DefaultDatabase));
        Assert.Equal(new DnsEndPoint("localhost", 6379), Assert.Single(bare.EndPoints));
    }

    [Fact]
    public void Printing_the_options_keeps_the_password_out_of_a_log()
    {
        var options = new ClusterOptions { Redis = new("redis://me:secret@head:7000"), Problem = "bowl" };

        Assert.Equal("'bowl' at redis://head:7000", options.ToString());
    }

    [Theory]
    [InlineData("http://localhost")]
    [InlineData("localhost:6379")]
    [InlineData("redis://localhost/first")]
    [InlineData("redis://localhost?ssl=true")]
    public void Any_other_address_is_refused(string text) =>
        Assert.Throws<ClusterException>(() => RedisAddress.Parse(new(text)));
}
