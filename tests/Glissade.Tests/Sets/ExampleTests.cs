using System.Diagnostics;
using System.Globalization;

namespace Glissade.Tests.Sets;

public class ExampleTests
{
    [Fact]
    public async Task Traffic_finds_the_equilibrium_of_the_paradox_of_Braess()
    {
        var (exit, output, _) = await Run("Traffic", "braess_net.tntp", "braess_trips.tntp");

        // Two drivers on each route make all three take 94.
        var flows = output[1..6].Select(line => Number(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2]));
        Assert.Equal(0, exit);
        Assert.Equal([4, 2, 2, 2, 4], flows, (expected, actual) => Math.Abs(expected - actual) < 0.01);
    }

    [Fact]
    public async Task Traffic_names_the_line_that_it_cannot_read()
    {
        var (exit, _, errors) = await Run("Traffic", "braess_trips.tntp", "braess_net.tntp");

        Assert.Equal(2, exit);
        Assert.StartsWith("braess_trips.tntp:5: expected a node", errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Completion_fills_the_holes_of_a_times_table_and_mends_its_mistakes()
    {
        // The table has rank one, so its nuclear norm is the product of the lengths of (11, …, 20) and (11, …, 18).
        var (exit, output, _) = await Run("Completion", "times-table.csv", "2069.816");

        var products = Enumerable.Range(11, 10).SelectMany(_ => Enumerable.Range(11, 8), (a, b) => (double)a * b);
        Assert.Equal(0, exit);
        Assert.Equal(products, output.SelectMany(line => line.Split(',')).Select(cell => Math.Round(Number(cell))));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static async Task<(int Exit, string[] Output, string Errors)> Run(string example, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo("dotnet", [$"{example}.dll", .. arguments])
        {
            WorkingDirectory = AppContext.BaseDirectory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, texts[0].Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries), texts[1]);
    }
}
