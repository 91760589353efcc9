namespace Traffic;

/// <summary>A one-way road, with the travel time function of the US Bureau of Public Roads.</summary>
internal sealed record Link(int From, int To, double Capacity, double FreeTime, double B, double Power)
{
    public double Time(double flow) => FreeTime * (1 + Delay(flow));

    /// <summary>The integral of the time, from no flow to this one.</summary>
    public double Potential(double flow) => FreeTime * flow * (1 + Delay(flow) / (Power + 1));

    private double Delay(double flow) => B * Math.Pow(flow / Capacity, Power);
}

internal sealed record Trip(int From, int To, double Demand);

/// <summary>
/// Roads and trips. Nodes count from 1; those below the first through node can only start or end a route.
/// </summary>
internal sealed record Network(Link[] Links, Trip[] Trips, int FirstThroughNode)
{
    /// <summary>Beckmann's potential.</summary>
    public double Potential(ReadOnlySpan<double> flows)
    {
        var sum = 0.0;
        for (var i = 0; i < Links.Length; i++)
            sum += Links[i].Potential(flows[i]);
        return sum;
    }
}
