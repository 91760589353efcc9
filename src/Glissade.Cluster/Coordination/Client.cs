using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Glissade.Cluster;

/// <summary>The coordinator's Orleans client. It keeps trying to start until some node lets it in.</summary>
internal sealed class Client : IAsyncDisposable
{
    /// <summary>How often the table of nodes is read.</summary>
    public static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource disposed = new();
    private volatile string? objection;
    private volatile bool shookHands;
    private int hangUps;

    public Client(Membership membership, MutualTls? tls)
    {
        var builder = membership.CreateHost();
        builder.UseOrleansClient(client =>
        {
            client.UseRedisClustering(_ => { });
            client.Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = Refresh);
            client.UseConnectionRetryFilter(RetryAsync);
            if (tls is not null)
                client.UseTls(tls.Demand(verdict => (objection, shookHands) = (verdict, verdict is null)));
        });
        Host = builder.Build();
        Started = Host.StartAsync(disposed.Token);
    }

    public IHost Host { get; }

    public Task Started { get; }

    /// <summary>Why the client has not started, if a certificate is to blame.</summary>
    public string? Refusal =>
        Started.IsCompleted ? null
        : objection is not null ? $"The nodes are not trusted. {objection}"
        : hangUps >= 3 ? "The nodes refused our certificate: their own output gives the reason."
        : null;

    public INode Reach(Member node) => Host.Services.GetRequiredService<IGrainFactory>()
        .GetGrain<INode>(SystemTargetGrainId.Create(INode.Type, SiloAddress.New(node.Address, 0)).GrainId);

    public async ValueTask DisposeAsync()
    {
        await disposed.CancelAsync();
        await Started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await Host.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)Host).DisposeAsync();
        disposed.Dispose();
    }

    private async Task<bool> RetryAsync(Exception failure, CancellationToken cancellation)
    {
        // A node that refuses a certificate just hangs up, after showing its own.
        hangUps += shookHands ? 1 : 0;
        shookHands = false;
        await Task.Delay(Refresh, cancellation);
        return true;
    }
}
