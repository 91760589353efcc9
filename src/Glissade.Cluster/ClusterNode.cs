using Glissade.Cluster.Nodes;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster;

/// <summary>The side of a cluster that makes the calls.</summary>
public static class ClusterNode
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Serves one objective to any number of runs until it is cancelled, and then leaves the cluster and returns.
    /// A node that is dropped from the cluster joins it again by itself.
    /// </summary>
    /// <param name="objective">
    /// Takes a point, a seed, and a token that is signalled once nobody waits for the value. It is called on several
    /// threads at once if there are several workers. A call that throws, or gives NaN or an infinity, has failed.
    /// </param>
    /// <param name="cluster">The cluster, and the name of the problem that the objective belongs to.</param>
    /// <param name="node">The number of workers and the address.</param>
    /// <param name="cancellation">Ends the node. Its open calls are made again elsewhere.</param>
    /// <exception cref="ClusterException">The node cannot join the cluster.</exception>
    public static Task ServeAsync(
        Func<ReadOnlyMemory<double>, int, CancellationToken, Task<double>> objective, ClusterOptions cluster,
        NodeOptions node, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return ServeWithOutputsAsync((x, seed, _, token) => objective(x, seed, token), 0, cluster, node, cancellation);
    }

    /// <summary>As <see cref="ServeAsync"/>, for an objective that also gives outputs.</summary>
    /// <param name="objective">Writes the outputs in the order of the runs' <see
    /// cref="OptimizerOptions.Outputs"/>.</param>
    /// <param name="outputs">How many it gives. The calls of a run that expects another number fail.</param>
    /// <param name="cluster">The cluster, and the name of the problem that the objective belongs to.</param>
    /// <param name="node">The number of workers and the address.</param>
    /// <param name="cancellation">Ends the node. Its open calls are made again elsewhere.</param>
    /// <exception cref="ClusterException">The node cannot join the cluster.</exception>
    public static Task ServeWithOutputsAsync(
        AsyncOutputObjective objective, int outputs, ClusterOptions cluster, NodeOptions node,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Serve(
            async (x, seed, results, token) => new(CallState.Done, await objective(x, seed, results, token)),
            outputs, cluster, node, cancellation);
    }

    /// <summary>As <see cref="ServeWithOutputsAsync"/>, for an objective that gives standard errors.</summary>
    /// <inheritdoc cref="ServeWithOutputsAsync"/>
    public static Task ServeReadingsAsync(
        AsyncReadingObjective objective, int outputs, ClusterOptions cluster, NodeOptions node,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        static Reply Of(Reading reading) => new(CallState.Done, reading.Value, StandardError: reading.StandardError);
        return Serve(
            async (x, seed, results, token) => Of(await objective(x, seed, results, token)),
            outputs, cluster, node, cancellation);
    }

    /// <summary>As <see cref="ServeWithOutputsAsync"/>, for runs with <see cref="OptimizerOptions.Fit"/>.</summary>
    /// <param name="residuals">Or the predictions of the runs' <see cref="FitOptions.Observed"/>.</param>
    /// <param name="outputs">How many it gives. The calls of a run that expects another number fail.</param>
    /// <param name="cluster">The cluster, and the name of the problem that the model belongs to.</param>
    /// <param name="node">The number of workers and the address.</param>
    /// <param name="cancellation">Ends the node. Its open calls are made again elsewhere.</param>
    /// <exception cref="ClusterException">The node cannot join the cluster.</exception>
    public static Task ServeFitAsync(
        AsyncFitObjective residuals, int outputs, ClusterOptions cluster, NodeOptions node,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        return Serve(
            async (x, seed, results, token) =>
                new(CallState.Done, Residuals: [.. await residuals(x, seed, results, token) ?? []]),
            outputs, cluster, node, cancellation);
    }

    private static Task Serve(
        NodeObjective objective, int outputs, ClusterOptions cluster, NodeOptions node, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(outputs);
        ArgumentNullException.ThrowIfNull(cluster);
        ArgumentNullException.ThrowIfNull(node);
        node.Validate(hasTls: cluster.Tls is not null);
        return Task.Run(async () =>
        {
            try
            {
                await using var membership = await Membership.ConnectAsync(cluster, cancellation);
                await using var executor = new CallExecutor(objective, outputs, node.Workers, Lease);
                await using var closing = cancellation.Register(executor.Close);
                await ServeWithRejoinAsync(membership, executor, cluster, node, cancellation);
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                // The only way for a node to end well.
            }
        }, CancellationToken.None);
    }

    private static async Task ServeWithRejoinAsync(
        Membership membership, CallExecutor executor, ClusterOptions cluster, NodeOptions node,
        CancellationToken cancellation)
    {
        for (var hasJoined = false; ;)
        {
            try
            {
                await using var host = new NodeHost(membership, executor, cluster, node);
                await host.JoinAsync(cancellation);
                hasJoined = true;
                var workers = Plural.Count(node.Workers, "worker");
                cluster.WriteLog($"Serving '{cluster.Problem}' at {host.Address} with {workers}.");
                await host.WatchAsync(cancellation);
                cluster.WriteLog("The cluster no longer lists this node: joining again.");
            }
            catch (ClusterException e) when (hasJoined)
            {
                cluster.WriteLog($"{e.Message} Trying again.");
                await Task.Delay(Membership.HeartbeatInterval, cancellation);
            }
        }
    }
}
