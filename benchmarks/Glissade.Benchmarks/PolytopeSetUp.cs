using System.Globalization;
using Glissade.Polytopes;
using Glissade.Sets;

namespace Glissade.Benchmarks;

internal sealed class PolytopeSetUp : IBenchmark
{
    private const double Infinity = double.PositiveInfinity;

    // Each kind gives the bounds, the least coefficient, and a constraint through or near the point 0.5, 0.5, ...
    private static readonly (string Name, double Lower, double Upper, double Least, Constrain Make)[] Kinds =
    [
        ("cuts through a box", 0, 1, -1, (row, value) => LinearConstraint.AtMost(row, value + 0.5)),
        ("shared resources", 0, Infinity, 0, LinearConstraint.AtMost),
        ("equalities", 0, Infinity, 0, LinearConstraint.Exactly),
    ];

    private delegate LinearConstraint Constrain(ReadOnlySpan<double> row, double value);

    public string Name => "polytope";

    public string Summary => "the set-up of dense polytopes against one linear program; give the numbers of variables";

    public void Run(string[] arguments)
    {
        string[] sizes = arguments is [] ? ["200", "600", "1200"] : arguments;
        foreach (var (name, lower, upper, least, make) in Kinds)
        {
            foreach (var size in sizes.Select(text => int.Parse(text, CultureInfo.InvariantCulture)))
            {
                var random = new Random(1);
                double[] Draw(double from) =>
                    [.. Enumerable.Range(0, size).Select(_ => from + (1 - from) * random.NextDouble())];
                LinearConstraint[] rows =
                    [.. Enumerable.Range(0, size / 4).Select(_ => Draw(least)).Select(row => make(row, row.Sum() / 2))];

                Polytope? set = null;
                var ranges = CpuSeconds(() => set = new(size, lower, upper, rows));
                var geometry = CpuSeconds(() => _ = new Domain(set!));
                var program = Enumerable.Range(0, 3)
                    .Average(_ => CpuSeconds(() => set!.MinimizeLinear(Draw(-1), new double[size])));
                Console.WriteLine(
                    $"{name,-19}{size,5} × {rows.Length,-4}  ranges {ranges,6:F2} s, geometry {geometry,6:F2} s: "
                    + $"as long as {(ranges + geometry) / program:F0} linear programs of {program:F3} s");
            }
        }
    }

    private static double CpuSeconds(Action action)
    {
        var before = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
