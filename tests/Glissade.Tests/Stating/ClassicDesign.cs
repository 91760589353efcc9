using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>
/// A published design problem, whose constraints are formulas that have to be at most zero. The statements and optima
/// are those that Coello Coello (2000) and Yang and Gandomi (2012) collect.
/// </summary>
internal sealed record ClassicDesign(
    Box Set, double[] Start, double Optimum, Func<double[], double> Cost, Func<double[], double>[] Constraints)
{
    // An optimum is reached within this share of it, which is more than its published digits leave open.
    private const double Share = 1e-4;

    public static Dictionary<string, ClassicDesign> All { get; } = new()
    {
        ["spring"] = new(
            new([0.05, 0.25, 2], [2, 1.3, 15]), [0.5, 0.5, 8], 0.0126652, x => (x[2] + 2) * x[1] * x[0] * x[0],
            [
                x => 1 - Pow(x[1], 3) * x[2] / (71785 * Pow(x[0], 4)),
                x => (4 * x[1] * x[1] - x[0] * x[1]) / (12566 * (x[1] * Pow(x[0], 3) - Pow(x[0], 4)))
                    + 1 / (5108 * x[0] * x[0]) - 1,
                x => 1 - 140.45 * x[0] / (x[1] * x[1] * x[2]),
                x => (x[0] + x[1]) / 1.5 - 1,
            ]),
        ["truss"] = new(
            new(2, 0.001, 1), [0.5, 0.5], 263.89584, x => 100 * (Sqrt(8) * x[0] + x[1]),
            [
                x => (Sqrt(2) * x[0] + x[1]) / (Sqrt(2) * x[0] * x[0] + 2 * x[0] * x[1]) - 1,
                x => x[1] / (Sqrt(2) * x[0] * x[0] + 2 * x[0] * x[1]) - 1,
                x => 1 / (x[0] + Sqrt(2) * x[1]) - 1,
            ]),
        ["welded beam"] = new(
            new([0.1, 0.1, 0.1, 0.1], [2, 10, 10, 2]), [1, 5, 5, 1], 1.724852,
            x => 1.10471 * x[0] * x[0] * x[1] + 0.04811 * x[2] * x[3] * (14 + x[1]),
            [
                x => Shear(x) / 13600 - 1,
                x => 504_000 / (x[3] * x[2] * x[2]) / 30000 - 1,
                x => x[0] - x[3],
                x => 0.125 - x[0],
                x => 2.1952 / (Pow(x[2], 3) * x[3]) - 0.25,
                x => 1 - 4.013 * 30e6 * x[2] * Pow(x[3], 3) / 6 / 196 * (1 - x[2] / 28 * Sqrt(0.625)) / 6000,
            ]),
        ["pressure vessel"] = new(
            new([0.0625, 0.0625, 10, 10], [6.1875, 6.1875, 200, 200]), [2, 2, 80, 100], 6059.714,
            x => 0.6224 * x[0] * x[2] * x[3] + 1.7781 * x[1] * x[2] * x[2]
                + x[0] * x[0] * (3.1661 * x[3] + 19.84 * x[2]),
            [
                x => 0.0193 * x[2] - x[0],
                x => 0.00954 * x[2] - x[1],
                x => 1 - PI * x[2] * x[2] * (x[3] + 4 * x[2] / 3) / 1_296_000,
            ])
        {
            Steps = new() { [0] = 0.0625, [1] = 0.0625 },
        },
    };

    public Dictionary<int, double> Steps { get; init; } = [];

    /// <summary>The calls until one is at the optimum, or the budget; and those that broke a constraint.</summary>
    public (long Calls, long Broken) Solve(bool asRules, long seed, long budget)
    {
        var options = new OptimizerOptions { Budget = budget, Seed = seed, Start = Start, Steps = Steps };
        var search = new Search(Set, asRules
            ? options with { Rules = [.. Constraints.Select(g => new Rule("g", x => g([.. x])) { AtMost = 0 })] }
            : options with { Outputs = [.. Constraints.Select((_, j) => new Output($"g{j}") { AtMost = 0 })] });
        var (calls, broken) = (0L, 0L);
        while (search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                var x = batch.Point(i);
                var excesses = Array.ConvertAll(Constraints, g => g(x));
                (calls, broken) = (calls + 1, broken + (excesses.Max() <= 0 ? 0 : 1));
                if (excesses.Max() <= 0 && Abs(Cost(x) / Optimum - 1) < Share)
                    return (calls, broken);
                batch.Tell(i, Cost(x), asRules ? [] : excesses);
            }
        }
        return (budget, broken);
    }

    private static double Shear(double[] x)
    {
        var (direct, half) = (6000 / (Sqrt(2) * x[0] * x[1]), (x[0] + x[2]) / 2);
        var radius = double.Hypot(x[1] / 2, half);
        var twist = 6000 * (14 + x[1] / 2) * radius / (Sqrt(8) * x[0] * x[1] * (x[1] * x[1] / 12 + half * half));
        return Sqrt(direct * direct + direct * twist * x[1] / radius + twist * twist);
    }
}
