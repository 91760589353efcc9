using Glissade.Cluster.Wire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Glissade.Cluster.Coordination;

/// <summary>The coordinator's Orleans client. It keeps trying to start until some node accepts it.</summary>
internal sealed class OrleansClient : IAsyncDisposable
{
    /// <summary>How often the table of nodes is read.</summary>
    public static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource disposed = new();
    private volatile string? error;
    private volatile bool wasNodeTrusted;
    private int closedHandshakes;

    public OrleansClient(Membership membership, MutualTls? tls)
    {
        var builder = membership.CreateHost();
        builder.UseOrleansClient(client =>
        {
            client.UseRedisClustering(_ => { });
            client.Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = Refresh);
            client.UseConnectionRetryFilter(RetryAsync);
            if (tls is not null)
                client.UseTls(tls.Configure(result => (error, wasNodeTrusted) = (result, result is null)));
        });
        Host = builder.Build();
        Started = Host.StartAsync(disposed.Token);
    }

    public IHost Host { get; }

    public Task Started { get; }

    /// <summary>Why the client has not started, if a certificate is the cause.</summary>
    public string? Refusal =>
        Started.IsCompleted ? null
        : error is not null ? $"The nodes are not trusted. {error}"
        : closedHandshakes >= 3 ? "The nodes refused our certificate: their own output gives the reason."
        : null;

    public INode ServiceOf(Member node) => Host.Services.GetRequiredService<IGrainFactory>()
        .GetGrain<INode>(SystemTargetGrainId.Create(INode.Type, SiloAddress.New(node.Address, 0)).GrainId);

    public async ValueTask DisposeAsync()
    {
        await disposed.CancelAsync();
        await Started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await Host.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)Host).DisposeAsync();
        disposed.Dispose();
    }

    private async Task<bool> RetryAsync(Exception failure, CancellationToken cancellation)
    {
        // A node that refuses a certificate closes the connection, after presenting its own.
        closedHandshakes += wasNodeTrusted ? 1 : 0;
        wasNodeTrusted = false;
        await Task.Delay(Refresh, cancellation);
        return true;
    }
}
