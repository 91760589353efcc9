using System.Globalization;

namespace Glissade.Cli.Tests;

/// <summary>The examples that are problem files, each run from a copy and judged by a known optimum.</summary>
public sealed class ProblemExampleTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task The_classifier_comes_within_five_percent_of_the_linear_program()
    {
        const double Optimum = 0.169609; // From SciPy's linprog, by examples/classifier/optimum.py.

        var x = await SolveAsync("classifier");

        var rows = sandbox.Lines("breast_cancer.csv").Skip(1).Select(line => line.Split(',')).ToArray();
        var scores = rows.Select(_ => x[^1]).ToArray();
        for (var j = 0; j < 30; j++)
        {
            var column = rows.Select(row => Number(row[j])).ToArray();
            var mean = column.Average();
            var deviation = Math.Sqrt(column.Average(value => value * value) - mean * mean);
            scores = [.. scores.Zip(column, (score, value) => score + x[j] * (value - mean) / deviation)];
        }
        var margins = rows.Zip(scores, (row, score) => row[^1] == "malignant" ? score : -score);
        var loss = margins.Average(margin => Math.Max(0, 1 - margin));
        // The start is zero, where every sample's loss is 1.
        Assert.InRange(loss - Optimum, -1e-6, 0.05 * (1 - Optimum));
    }

    /// <summary>A Butterworth ladder into R has 3R/2ω, 4/3Rω and R/2ω; the voice coil is part of the last.</summary>
    [Needs("ngspice")]
    public async Task The_circuit_becomes_the_Butterworth_ladder()
    {
        const double Ohms = 8, Omega = 2 * Math.PI * 2000;
        double[] ladder = [1e3 * 1.5 * Ohms / Omega, 1e6 * 4 / (3 * Ohms * Omega), 1e3 * 0.5 * Ohms / Omega - 0.12];

        var x = await SolveAsync("circuit");

        Assert.All(ladder.Zip(x), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.01 * pair.First));
    }

    [Needs("ngspice")]
    public async Task The_diode_gets_the_parameters_and_errors_that_its_equation_gives()
    {
        // From SciPy's curve_fit, by examples/diode/reference.py.
        (double Value, double Error)[] expected = [(2.50245e-9, 0.0826e-9), (1.74907, 0.00497), (0.627132, 0.01662)];

        var result = await RunAsync("diode");

        var errors = result.Json.GetProperty("variables").EnumerateObject()
            .Select(variable => variable.Value.GetProperty("standard_error").GetDouble()).ToArray();
        Assert.All(expected, (each, i) => Assert.Equal(each.Value, result.X[i], tolerance: 0.01 * each.Error));
        Assert.All(expected, (each, i) => Assert.Equal(each.Error, errors[i], tolerance: 0.01 * each.Error));
    }

    /// <summary>Each product is a newsvendor with exponential demand, who pays a common price for space.</summary>
    [Needs("python3")]
    public async Task The_inventory_comes_within_five_percent_of_the_newsvendor_formula()
    {
        var x = await SolveAsync("inventory");

        var rows = sandbox.Lines("products.csv").Skip(1).Select(line => Array.ConvertAll(line.Split(',')[1..], Number));
        Product[] products = [.. rows.Select(row => new Product(row[0], row[1], row[2], row[3], row[4], row[5]))];
        var price = Enumerable.Range(0, 100_000).Select(i => 1e-5 * i)
            .First(each => products.Sum(product => product.Level(each)) <= 360);
        var best = products.Sum(product => product.Profit(product.Level(price)));
        var (start, found) = (products.Sum(p => p.Profit(p.Start)), products.Zip(x, (p, at) => p.Profit(at)).Sum());
        Assert.InRange(best - found, -0.01, 0.05 * (best - start));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private async Task<double[]> SolveAsync(string example) => (await RunAsync(example)).X;

    private async Task<ToolResult> RunAsync(string example)
    {
        foreach (var file in Directory.GetFiles(Path.Combine(Tool.Repository, "examples", example)))
            File.Copy(file, sandbox.PathOf(Path.GetFileName(file)));
        var result = (await sandbox.RunAsync("solve", "problem.toml", "--json")).Expect(0);
        Assert.Equal(0, result.Number("failures"));
        return result;
    }

    private sealed record Product(
        double Lower, double Upper, double Start, double Demand, double Margin, double Holding)
    {
        public double Profit(double level) =>
            (Margin + Holding) * Demand * (1 - Math.Exp(-level / Demand)) - Holding * level;

        public double Level(double price) =>
            Math.Clamp(Demand * Math.Log((Margin + Holding) / (Holding + price)), Lower, Upper);
    }
}
