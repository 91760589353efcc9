using Glissade.Cluster.Wire;
using Microsoft.Extensions.Logging;

namespace Glissade.Cluster.Nodes;

/// <summary>
/// A node as the coordinator sees it. Orleans gives every silo one instance of a grain service and routes straight to
/// it, so no call depends on a second node.
/// </summary>
internal sealed class NodeService(NodeInfo info, CallExecutor executor, Silo silo, ILoggerFactory loggers)
    : GrainService(GrainId.Create(INode.Type, "node"), silo, loggers), INode
{
    public Task<NodeInfo> GetInfo() =>
        executor.IsClosed ? throw new SiloUnavailableException("The node is leaving.") : Task.FromResult(info);

    // Checked for every call, because a node of another problem may have taken over the port since GetInfo.
    public Task<Reply> Begin(Guid call, string identity, double[] point, int seed) =>
        identity == info.Identity
            ? executor.BeginAsync(call, point, seed)
            : Task.FromResult(new Reply(CallState.Lost));

    public Task<Reply> Poll(Guid call) => executor.PollAsync(call);

    public Task Cancel(Guid call)
    {
        executor.Cancel(call);
        return Task.CompletedTask;
    }
}
