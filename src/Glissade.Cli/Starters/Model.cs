// The objective of problem.toml. Put your own model in Objective; the loop above it can stay as it is.
#:property PublishAot=false

using System.Text.Json.Nodes;

while (Console.ReadLine() is { } line)
{
    var request = JsonNode.Parse(line)!;
    var id = (long)request["id"]!;
    try
    {
        var value = Objective([.. request["x"]!.AsArray().GetValues<double>()], (int)request["seed"]!);
        var reply = new JsonObject { ["id"] = id, ["value"] = double.IsFinite(value) ? value : null };
        Console.WriteLine(reply.ToJsonString());
    }
    catch (Exception error)
    {
        Console.WriteLine(new JsonObject { ["id"] = id, ["error"] = error.Message }.ToJsonString());
    }
}

// Sales in one random scenario. Draw all randomness from the seed, so that calls can be compared fairly.
static double Objective(double[] x, int seed)
{
    var scenario = new Random(seed);
    double[] reach = [30, 20, 15];
    return reach.Zip(x, (each, spend) => each * (0.8 + 0.4 * scenario.NextDouble()) * Math.Sqrt(spend)).Sum();
}
