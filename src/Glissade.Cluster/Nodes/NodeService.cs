using Microsoft.Extensions.Logging;

namespace Glissade.Cluster;

/// <summary>
/// A node as the coordinator sees it. Orleans gives every silo one instance of a grain service and routes straight to
/// it, so no call depends on a second node.
/// </summary>
internal sealed class NodeService(Greeting greeting, Workbench workbench, Silo silo, ILoggerFactory loggers)
    : GrainService(GrainId.Create(INode.Type, "node"), silo, loggers), INode
{
    public Task<Greeting> Greet() =>
        workbench.IsClosed ? throw new SiloUnavailableException("The node is leaving.") : Task.FromResult(greeting);

    // Checked for every call, because a node of another problem may have taken over the port since the greeting.
    public Task<Reply> Begin(Guid call, string identity, double[] point, int seed) =>
        identity == greeting.Identity
            ? workbench.BeginAsync(call, point, seed)
            : Task.FromResult(new Reply(CallState.Lost));

    public Task<Reply> Follow(Guid call) => workbench.FollowAsync(call);

    public Task Abandon(Guid call)
    {
        workbench.Abandon(call);
        return Task.CompletedTask;
    }
}
