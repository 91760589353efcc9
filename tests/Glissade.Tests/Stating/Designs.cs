using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>Classic constrained problems, with their published optimal values.</summary>
internal static class Designs
{
    private const double Infinity = double.PositiveInfinity;
    private const int Budget = 5000;

    public static Dictionary<string, (Model Model, double Optimum)> All { get; } = new()
    {
        // Svanberg (1987).
        ["cantilever"] = (Of(new Box(5, 1, 10), [5, 5, 5, 5, 5], limits: 1, x =>
            [0.0624 * x.Sum(), x.Zip([61, 37, 19, 7, 1], (side, load) => load / Pow(side, 3)).Sum() - 1]), 1.33996),

        // Nowacki (1974). The start breaks a limit.
        ["three-bar truss"] = (Of(new Box(2, 0.01, 1), [0.5, 0.5], limits: 3, x =>
        {
            var stiffness = Sqrt(2) * x[0] * x[0] + 2 * x[0] * x[1];
            return
            [
                100 * (2 * Sqrt(2) * x[0] + x[1]),
                (Sqrt(2) * x[0] + x[1]) / stiffness - 1, x[1] / stiffness - 1, 1 / (x[0] + Sqrt(2) * x[1]) - 1,
            ];
        }), 263.8958),

        // Arora (1989). It is not convex, and the start breaks a limit.
        ["coil spring"] = (Of(new Box([0.05, 0.25, 2], [2, 1.3, 15]), [0.1, 0.5, 10], limits: 4, x =>
        {
            var (wire, coil, turns) = (x[0], x[1], x[2]);
            return
            [
                (turns + 2) * coil * wire * wire,
                1 - Pow(coil, 3) * turns / (71785 * Pow(wire, 4)),
                coil * (4 * coil - wire) / (12566 * Pow(wire, 3) * (coil - wire)) + 1 / (5108 * wire * wire) - 1,
                1 - 140.45 * wire / (coil * coil * turns),
                (wire + coil) / 1.5 - 1,
            ];
        }), 0.012665),

        // Rosen and Suzuki (1965): problem 43 of Hock and Schittkowski, which has no bounds.
        ["Rosen-Suzuki"] = (Of(new Box(4, -Infinity, Infinity), [0, 0, 0, 0], limits: 3, x =>
        {
            var (a, b, c, d) = (x[0], x[1], x[2], x[3]);
            return
            [
                a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d,
                a * a + b * b + c * c + d * d + a - b + c - d - 8,
                a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
                2 * a * a + b * b + c * c + 2 * a - b - d - 5,
            ];
        }), -44),

        // Problem 71 of Hock and Schittkowski, with an equality and a lower limit.
        ["HS71"] = (new(
            new Box(4, 1, 5),
            x => [x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2], x.Sum(v => v * v), x[0] * x[1] * x[2] * x[3]],
            new()
            {
                Budget = Budget,
                Start = [1, 5, 5, 1],
                Outputs = [new("squares") { AtLeast = 40, AtMost = 40 }, new("product") { AtLeast = 25 }],
            }), 17.01402),

        // Sandgren (1990), with plates in sixteenths of an inch.
        ["pressure vessel"] = (new(
            new Box([1, 1, 10, 10], [99, 99, 200, 200]),
            x =>
            {
                var (shell, head, radius, length) = (x[0] / 16, x[1] / 16, x[2], x[3]);
                return
                [
                    0.6224 * shell * radius * length + 1.7781 * head * radius * radius
                        + 3.1661 * shell * shell * length + 19.84 * shell * shell * radius,
                    0.0193 * radius - shell, 0.00954 * radius - head,
                    1 - PI * radius * radius * (length + 4 * radius / 3) / 1_296_000,
                ];
            },
            new() { Budget = Budget, IntegerVariables = [0, 1], Outputs = Model.AtMostZero(3) }), 6059.714),
    };

    private static Model Of(Box box, double[] start, int limits, Func<double[], double[]> results) =>
        new(box, results, new() { Budget = Budget, Start = start, Outputs = Model.AtMostZero(limits) });
}
