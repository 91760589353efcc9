namespace Traffic;

/// <summary>All-or-nothing assignment: every trip on its shortest path, where a negative cost counts as zero.</summary>
internal sealed class Router
{
    private readonly Network network;
    private readonly Trip[][] tripsByOrigin;
    private readonly PriorityQueue<int, double> queue = new();
    private readonly Stack<int> reached = [];

    // By node: the links that leave it, its distance, the link it is reached by and the traffic that link carries.
    private readonly int[][] leaving;
    private readonly double[] distances, loads;
    private readonly int[] arrivals;

    public Router(Network network)
    {
        this.network = network;
        tripsByOrigin = [.. network.Trips.GroupBy(trip => trip.From, (_, trips) => trips.ToArray())];
        var nodes = 1 + network.Links.Max(link => Math.Max(link.From, link.To));
        var links = Enumerable.Range(0, network.Links.Length).ToLookup(i => network.Links[i].From);
        leaving = [.. Enumerable.Range(0, nodes).Select(node => links[node].ToArray())];
        (distances, loads, arrivals) = (new double[nodes], new double[nodes], new int[nodes]);
    }

    public void Assign(ReadOnlySpan<double> costs, Span<double> flows)
    {
        flows.Clear();
        foreach (var trips in tripsByOrigin)
        {
            GrowTree(trips[0].From, costs);
            Array.Clear(loads);
            foreach (var trip in trips)
            {
                if (double.IsInfinity(distances[trip.To]))
                    throw new InvalidDataException($"No route carries the trips from {trip.From} to {trip.To}.");
                loads[trip.To] += trip.Demand;
            }

            // From the leaves of the tree to its root, each node passes on all the traffic that ends at or beyond it.
            while (reached.Pop() is var node && node != trips[0].From)
            {
                flows[arrivals[node]] += loads[node];
                loads[network.Links[arrivals[node]].From] += loads[node];
            }
        }
    }

    /// <summary>Dijkstra's method.</summary>
    private void GrowTree(int origin, ReadOnlySpan<double> costs)
    {
        Array.Fill(distances, double.PositiveInfinity);
        queue.Enqueue(origin, distances[origin] = 0);
        while (queue.TryDequeue(out var node, out var distance))
        {
            if (distance > distances[node])
                continue;
            reached.Push(node);
            if (node < network.FirstThroughNode && node != origin)
                continue;
            foreach (var link in leaving[node])
            {
                var (next, farther) = (network.Links[link].To, distance + Math.Max(costs[link], 0));
                if (farther >= distances[next])
                    continue;
                arrivals[next] = link;
                queue.Enqueue(next, distances[next] = farther);
            }
        }
    }
}
