namespace Glissade.Cluster;

/// <summary>
/// The cluster is set up wrongly: Redis cannot be reached, a port is taken, or a certificate or the problem is refused.
/// No call to the objective has been made.
/// </summary>
public sealed class ClusterException : Exception
{
    internal ClusterException(string message, Exception? cause = null)
        : base(message, cause) { }
}
