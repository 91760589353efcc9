using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Glissade.Tests;

public sealed partial class PaperExampleTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("glissade-paper-");

    public void Dispose() => folder.Delete(recursive: true);

    // The errors and counts are those of an implementation in NumPy, on the same instance with other directions.
    [Theory]
    [InlineData("zo-scgs", "theory", 3.7e-2, 31)]
    [InlineData("zo-scgs", "100", 8.4e-7, 5000)]
    [InlineData("zscg", "100", 6.8e-5, 5000)]
    public async Task One_run_agrees_with_an_independent_implementation(
        string method, string batch, double error, int iterations)
    {
        var (code, output) = await RunAsync(method, batch, "1e6");

        var line = ResultLine().Match(output);
        Assert.True(code == 0 && line.Success, output);
        Assert.InRange(double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture), error / 4, error * 4);
        Assert.Equal(iterations, int.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task The_studies_leave_nine_pictures_each_with_its_table()
    {
        var (code, output) = await RunAsync("all", folder.FullName, "3e4");

        Assert.True(code == 0, output);
        Assert.Equal(9, folder.GetFiles("*.svg").Length);
        Assert.All(folder.GetFiles("*.svg"), picture =>
        {
            var elements = XDocument.Load(picture.FullName).Descendants();
            Assert.Contains(elements, element => element.Name.LocalName == "polyline");
            Assert.True(File.ReadAllLines(Path.ChangeExtension(picture.FullName, "csv")).Length > 8);
        });
    }

    [Fact]
    public async Task A_batch_of_zero_gets_the_usage()
    {
        var (code, output) = await RunAsync("zscg", "0", "1e3");

        Assert.Equal(2, code);
        Assert.StartsWith("usage:", output, StringComparison.Ordinal);
    }

    private static async Task<(int Code, string Output)> RunAsync(params string[] arguments)
    {
        var program = Path.Combine(AppContext.BaseDirectory, "Paper.dll");
        using var process = Process.Start(new ProcessStartInfo("dotnet", [program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(texts));
    }

    [GeneratedRegex(@"^error (\S+), (\d+) iterations, \d+ calls, \d+ ns a call\r?$")]
    private static partial Regex ResultLine();
}
