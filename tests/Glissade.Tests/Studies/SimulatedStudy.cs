using static System.Math;

namespace Glissade.Tests.Studies;

/// <summary>A noisy experiment of 2 to 6 numbers whose true responses are known, run in rounds of four.</summary>
internal sealed class SimulatedStudy
{
    public static readonly string[] Shapes = ["bowl", "peak", "kinks", "saturation", "ripples", "flat"];

    private readonly Random random;
    private readonly double[] center, widths, costs;
    private readonly int numbers;
    private readonly double noise, relativeNoise, limit;
    private readonly bool hasChoice;

    public SimulatedStudy(int draw)
    {
        (random, Shape, numbers) = (new(draw), Shapes[draw % Shapes.Length], 2 + draw / Shapes.Length % 5);
        double[] Draws(double least, double most) =>
            [.. Enumerable.Range(0, numbers).Select(_ => double.Lerp(least, most, random.NextDouble()))];
        var isMixture = numbers > 2 && random.Next(4) == 0;
        (center, widths, costs) = (Draws(0, isMixture ? 2.0 / numbers : 1), Draws(0.3, 1), Draws(0.2, 1));
        (hasChoice, HasLimit) = (random.Next(4) == 0, random.Next(3) == 0);
        (noise, relativeNoise) = (0.01 * Pow(20, random.NextDouble()), random.Next(3) == 0 ? 0.1 : 0);
        limit = Cost([.. Enumerable.Repeat(isMixture ? 1.0 / numbers : 0.4, numbers)]);
        ConvexSet set = isMixture ? new Simplex(numbers) : new Box(numbers, 0, 1);
        Study = Search.ByHand(hasChoice ? new ProductSet(set, new Box(1, 0, 2)) : set, new()
        {
            Budget = long.MaxValue,
            Seed = draw,
            ChoiceVariables = hasChoice ? [numbers] : [],
            Outputs = HasLimit ? [new("cost") { AtMost = limit }] : [],
        });
    }

    public string Shape { get; }

    public bool HasLimit { get; }

    public Study Study { get; }

    /// <summary>Whether the interval holds the true value at the answer.</summary>
    public bool Covers =>
        Study.Solution is { Interval: var (low, high), X: var x } && low <= Value(x) && Value(x) <= high;

    public bool IsTrulyFeasible => Cost(Study.Solution.X) <= limit;

    public SimulatedStudy Run(int rounds)
    {
        double Normal() => Sqrt(-2 * Log(1 - random.NextDouble())) * Cos(Tau * random.NextDouble());
        for (var round = 0; round < rounds; round++)
        {
            Study.Tell(Study.Ask(4).Select(trial => trial with
            {
                Value = Value(trial.X) * (1 + relativeNoise * Normal()) + noise * Normal(),
                Outputs = HasLimit ? [Cost(trial.X) + noise * Normal() / 4] : [],
            }));
        }
        return this;
    }

    private double Cost(IReadOnlyList<double> x) => costs.Select((cost, i) => cost * (x[i] + x[i] * x[i])).Average();

    private double Value(IReadOnlyList<double> x)
    {
        var option = hasChoice ? x[numbers] : 0;
        double[] z = [.. center.Select((own, i) => (x[i] - own - (i == 0 ? 0.15 * option : 0)) / widths[i])];
        var square = z.Select((t, i) => t * t + 0.5 * t * z[(i + 1) % numbers]).Average();
        return Shape switch
        {
            "bowl" => 2 * square + 0.1 * option,
            "peak" => -(1 - 0.2 * option) * Exp(-6 * square),
            "kinks" => z.Average(t => Max(t, -2 * t)),
            "saturation" => -widths.Select((width, i) => (x[i] + 0.05) / (x[i] + width / 5)).Aggregate((a, b) => a * b),
            "ripples" => 2 * square + 0.15 * z.Average(t => Sin(9 * t)),
            _ => 1,
        };
    }
}
