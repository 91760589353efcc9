using Glissade;

namespace Traffic;

/// <summary>
/// The link flows that carry every trip, and perhaps idle traffic as well, up to the total demand on any link.
/// </summary>
/// <remarks>
/// A proximal step asks for costs of either sign, and with negative cycles the shortest simple path is NP-hard. Idle
/// traffic makes the answer easy and exact: a link of negative cost is filled whatever the routes are, so it is free to
/// them, and Dijkstra's method sees no negative cost. The potential grows with every flow, so its minimum has no idle
/// traffic and is the equilibrium.
/// </remarks>
internal sealed class LinkFlows(Network network) : ConvexSet(network.Links.Length)
{
    private readonly double totalDemand = network.Trips.Sum(trip => trip.Demand);

    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex) =>
        CreateMinimizer()(direction, vertex);

    // A run keeps one router, and so allocates nothing for each assignment.
    protected override LinearMinimizer CreateMinimizer()
    {
        var router = new Router(network);
        return (costs, flows) =>
        {
            router.Assign(costs, flows);
            for (var i = 0; i < flows.Length; i++)
                flows[i] = costs[i] < 0 ? totalDemand : flows[i];
        };
    }
}
