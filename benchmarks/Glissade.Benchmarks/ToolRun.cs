using System.Diagnostics;
using System.Text.Json;

namespace Glissade.Benchmarks;

/// <summary>The tool as a whole process, from its start to its exit.</summary>
internal sealed record ToolRun(string Output, double Seconds, long PeakBytes)
{
    /// <summary>The objective for tests, as a problem file names it.</summary>
    public static string TestProgram => JsonSerializer.Serialize(Beside("Glissade.TestProgram"));

    public JsonElement Result => JsonElement.Parse(Output);

    public static ToolRun Of(string folder, string command) => Plain(folder, $"{command} --json");

    public static ToolRun Plain(string folder, string command)
    {
        var clock = Stopwatch.StartNew();
        using var tool = Process.Start(new ProcessStartInfo(Beside("Glissade.Cli"), command)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var (output, error, peak) = (tool.StandardOutput.ReadToEndAsync(), tool.StandardError.ReadToEndAsync(), 0L);
        while (!tool.WaitForExit(50))
            peak = Math.Max(peak, PeakOf(tool));
        var seconds = clock.Elapsed.TotalSeconds;
        return tool.ExitCode == 0
            ? new(output.Result, seconds, peak)
            : throw new InvalidOperationException(error.Result);
    }

    private static string Beside(string program) =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? $"{program}.exe" : program);

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }
}
