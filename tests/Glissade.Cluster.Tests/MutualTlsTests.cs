namespace Glissade.Cluster.Tests;

public class MutualTlsTests
{
    private readonly Authority ours = new("ours"), theirs = new("theirs");

    [Fact]
    public void A_certificate_that_others_would_refuse_is_refused_at_once_with_the_reason()
    {
        var foreign = Assert.Throws<ClusterException>(() => new MutualTls(theirs.Issue("a"), [ours.Certificate]));
        var expired = Assert.Throws<ClusterException>(() => new MutualTls(ours.Issue("b", -1), [ours.Certificate]));

        Assert.Equal("The certificate 'CN=a' is refused: none of the trusted authorities signed it.", foreign.Message);
        Assert.Contains("expired", expired.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_intermediate_authority_is_not_trusted_without_its_root()
    {
        var branch = new Authority("branch", theirs);
        var member = branch.Issue("member");

        var sent = Assert.Throws<ClusterException>(
            () => new MutualTls(member, [branch.Certificate, theirs.Certificate], [ours.Certificate]));
        var alone = Assert.Throws<ClusterException>(() => new MutualTls(member, [branch.Certificate]));

        Assert.EndsWith("none of the trusted authorities signed it.", sent.Message, StringComparison.Ordinal);
        Assert.EndsWith("its root 'CN=theirs' must be trusted too.", alone.Message, StringComparison.Ordinal);
    }

    [NeedsRedis]
    public async Task Members_under_different_intermediates_accept_each_other_by_their_common_root()
    {
        await using var cluster = new LocalCluster();
        await cluster.AddNodeAsync((_, _, _) => Task.FromResult(1.0), options: Under("north"));
        await cluster.AddNodeAsync((_, _, _) => Task.FromResult(1.0), options: Under("south"));

        await using var evaluator = await ClusterEvaluator.ConnectAsync(Under("west"));

        Assert.Equal(4, evaluator.Workers);

        ClusterOptions Under(string name)
        {
            var branch = new Authority(name, ours);
            return cluster.Options with { Tls = new(branch.Issue("member"), [branch.Certificate], [ours.Certificate]) };
        }
    }

    [NeedsRedis]
    public async Task Nodes_join_each_other_over_TLS_and_only_over_it()
    {
        await using var cluster = new LocalCluster();
        var secure = cluster.Options with { Tls = new(ours.Issue("member"), [ours.Certificate]) };
        static Task<double> One(ReadOnlyMemory<double> x, int seed, CancellationToken _) => Task.FromResult(1.0);
        await cluster.AddNodeAsync(One, options: secure);
        await cluster.AddNodeAsync(One, options: secure);

        var plain = await Assert.ThrowsAsync<ClusterException>(
            () => ClusterNode.ServeAsync(One, cluster.Options, new()));
        var wary = cluster.Options with { Tls = new(theirs.Issue("stranger"), [theirs.Certificate]) };
        var distrust = await Assert.ThrowsAsync<ClusterException>(() => ClusterEvaluator.ConnectAsync(wary));
        await using var evaluator = await ClusterEvaluator.ConnectAsync(secure);

        Assert.Contains("no TLS certificate", plain.Message, StringComparison.Ordinal);
        Assert.Contains("The certificate 'CN=member' is refused", distrust.Message, StringComparison.Ordinal);
        Assert.Equal(4, evaluator.Workers);
    }
}
