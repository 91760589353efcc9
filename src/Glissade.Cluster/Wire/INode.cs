using Orleans.Concurrency;
using Orleans.Services;

namespace Glissade.Cluster.Wire;

/// <summary>
/// All that crosses the wire. No request lasts long, however long a call takes: a node that is still working says so
/// and is asked again. So the coordinator takes a missing reply for a dead node, and the node a missing poll for a
/// dead coordinator. The aliases are the wire format.
/// </summary>
[Alias("glissade.node")]
internal interface INode : IGrainService
{
    static readonly GrainType Type = SystemTargetGrainId.CreateGrainType("glissade");

    [Alias("greet")]
    Task<NodeInfo> GetInfo();

    [Alias("begin")]
    Task<Reply> Begin(Guid call, string identity, [Immutable] double[] point, int seed);

    [Alias("follow")]
    Task<Reply> Poll(Guid call);

    [Alias("abandon")]
    [OneWay]
    Task Cancel(Guid call);
}

[GenerateSerializer]
[Immutable]
[Alias("glissade.greeting")]
internal sealed record NodeInfo(string Problem, string Identity, int Workers);

[GenerateSerializer]
[Immutable]
[Alias("glissade.reply")]
internal sealed record Reply(
    CallState State, double Value = double.NaN, string? Failure = null, double[]? Outputs = null,
    double[]? Residuals = null, double? StandardError = null)
{
    /// <summary>Some predictions of a fit may be NaN, where the observations are missing.</summary>
    public bool HasResult => double.IsFinite(Value) || Residuals?.Any(double.IsFinite) == true;

    public Reading ToReading() => new(Value, StandardError);
}

internal enum CallState
{
    Running,
    Done,

    /// <summary>The node will never answer this call, through no fault of the objective.</summary>
    Lost,
}
