using System.Globalization;
using Glissade;
using Traffic;

// The user equilibrium of a road network: the link flows at which nobody gains by changing route. They minimise
// Beckmann's potential, which the optimiser sees only as a black box.
var budget = 0L;
if (args.Length is not (2 or 3) || (args.Length == 3 && !(long.TryParse(args[2], out budget) && budget > 0)))
{
    Console.Error.WriteLine("usage: Traffic NETWORK.tntp TRIPS.tntp [BUDGET]");
    return 2;
}

try
{
    var network = Tntp.Read(args[0], args[1]);
    var flows = new LinkFlows(network);
    var start = new double[flows.Dimension];
    flows.MinimizeLinear([.. network.Links.Select(link => link.FreeTime)], start);

    var best = Optimizer.Minimize(
        network.Potential, flows, new() { Budget = budget > 0 ? budget : 500 * flows.Dimension, Start = start });

    Console.WriteLine("from    to        flow      time");
    foreach (var (link, flow) in network.Links.Zip(best.X))
        Console.WriteLine($"{link.From,4} {link.To,5} {flow,11:F3} {link.Time(flow),9:F3}");
    Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"""

        potential {best.Value:G10}, from {network.Potential(start):G10} with everybody on the route of an empty network
        {best.Method}: {best.Evaluations} calls and {best.LinearMinimizations} assignments to shortest paths
        """));
    return 0;
}
catch (Exception error)
    when (error is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
