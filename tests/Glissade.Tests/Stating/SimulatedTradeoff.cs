using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>
/// Two noisy objectives of 2 to 6 numbers, each of which rises with the distance from a point of its own. Whatever
/// their shape, the true front is the line between those points, along which each runs from 0 to 1.
/// </summary>
internal sealed class SimulatedTradeoff
{
    public static readonly string[] Shapes = ["bowls", "peaks", "cones"];

    // Hypervolumes reach to this value of each objective.
    private const double Reference = 1.1;

    private readonly Random random;
    private readonly double[] first, second, widths;
    private readonly double noise;
    private readonly Box set;
    private readonly OptimizerOptions options;

    public SimulatedTradeoff(int draw)
    {
        (random, Shape, var numbers) = (new(draw), Shapes[draw % Shapes.Length], 2 + draw / Shapes.Length % 5);
        double[] Draws(double least, double most) =>
            [.. Enumerable.Range(0, numbers).Select(_ => double.Lerp(least, most, random.NextDouble()))];
        (first, widths, noise) = (Draws(0, 1), Draws(0.3, 1), 0.01 * Pow(10, random.NextDouble()));
        second = [.. Draws(0.3, 0.5).Zip(first, (apart, x) => x < 0.5 ? x + apart : x - apart)];
        set = new(numbers, 0, 1);
        options = new() { Budget = 1, Seed = draw, Outputs = [new("second") { Goal = Goal.Maximize }] };
    }

    public string Shape { get; }

    public Solution ByHand(int results)
    {
        var study = Search.ByHand(set, options with { Budget = results });
        while (study.Ask(4) is [_, ..] trials)
        {
            study.Tell(trials.Select(trial =>
                Read(trial.X) is var (value, output) ? trial with { Value = value, Outputs = [output] } : trial));
        }
        return study.Solution;
    }

    public Solution Run(int calls) => Optimizer.MinimizeWithOutputs(
        (x, _, outputs) =>
        {
            (var value, outputs[0]) = Read([.. x]);
            return value;
        },
        set, options with { Budget = calls });

    /// <summary>The share of the true front's hypervolume that the members' true figures leave out.</summary>
    public double Missed(Solution solution)
    {
        var line = Enumerable.Range(0, 1001).Select(k => (Rise(k / 1000.0), Rise(1 - k / 1000.0)));
        return 1 - Hypervolume(solution.Front.Select(member => Truth(member.X))) / Hypervolume(line);
    }

    /// <summary>The share of the members' intervals that hold the truth.</summary>
    public double Covered(Solution solution) => solution.Front.DefaultIfEmpty().Average(member =>
        member is not null && Truth(member.X) is var (value, output)
            ? (Holds(member.Interval, value) + Holds(member.Outputs[0].Interval, -output)) / 2.0
            : double.NaN);

    private static int Holds((double Low, double High)? interval, double truth) =>
        interval?.Low <= truth && truth <= interval?.High ? 1 : 0;

    private static double Hypervolume(IEnumerable<(double First, double Second)> points)
    {
        var (volume, lowest) = (0.0, Reference);
        foreach (var (across, up) in points.Order())
            (volume, lowest) = (volume + Max(Reference - across, 0) * Max(lowest - up, 0), Min(lowest, up));
        return volume;
    }

    private (double Value, double Output) Read(IReadOnlyList<double> x)
    {
        double Noise() => noise * SimulatedWorkers.Gaussian(random);
        var (value, output) = Truth(x);
        return (value + Noise(), -output + Noise());
    }

    private (double First, double Second) Truth(IReadOnlyList<double> x) =>
        (Rise(Distance(x, first) / Distance(second, first)), Rise(Distance(x, second) / Distance(second, first)));

    private double Distance(IReadOnlyList<double> one, double[] other) =>
        Sqrt(other.Select((x, i) => Pow((one[i] - x) / widths[i], 2)).Sum());

    private double Rise(double distance) => Shape switch
    {
        "bowls" => distance * distance,
        "peaks" => (1 - Exp(-2 * distance * distance)) / (1 - Exp(-2)),
        _ => distance,
    };
}
