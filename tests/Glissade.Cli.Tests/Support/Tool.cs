using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Glissade.Cli.Tests;

/// <summary>The real tool, or any other program, running as a process of its own. Disposing of it ends it.</summary>
internal sealed class Tool : IDisposable
{
    public static readonly TimeSpan WaitLimit = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly StringBuilder output = new(), error = new();
    private readonly Task reading;

    public Tool(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        // Most end within a second or two, before compiling anything again could pay. The number is hexadecimal.
        start.Environment["DOTNET_TC_CallCountingDelayMs"] = "400";
        process = Process.Start(start)!;
        process.StandardInput.Close();
        reading = Task.WhenAll(CopyAsync(process.StandardOutput, output), CopyAsync(process.StandardError, error));
    }

    /// <summary>The tool's executable.</summary>
    public static string Program { get; } = Beside("Glissade.Cli");

    /// <summary>The root of the checkout.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public int Id => process.Id;

    /// <summary>Standard output so far.</summary>
    public string Output => Read(output);

    /// <summary>Standard error so far.</summary>
    public string Error => Read(error);

    public static Tool Start(string folder, params string[] arguments) =>
        new(new(Program, arguments) { WorkingDirectory = folder });

    public static async Task<ToolResult> RunAsync(string folder, params string[] arguments)
    {
        using var tool = Start(folder, arguments);
        return await tool.WaitAsync();
    }

    /// <summary>The executable of a project that the tests refer to.</summary>
    public static string Beside(string name) =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? $"{name}.exe" : name);

    /// <summary>Waits for something that another process brings about.</summary>
    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
            Assert.True(clock.Elapsed < WaitLimit, "What the test waited for never happened.");
    }

    /// <summary>Sends a signal, such as INT, TERM or KILL, to the process or to the group that it leads.</summary>
    public void Signal(string name, bool toGroup = false)
    {
        var target = (toGroup ? -Id : Id).ToString(CultureInfo.InvariantCulture);
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" -- \"$1\"", name, target]);
        kill.WaitForExit();
    }

    public async Task<ToolResult> WaitAsync()
    {
        await Task.WhenAll(process.WaitForExitAsync(), reading).WaitAsync(WaitLimit);
        return new(process.ExitCode, Output, Error);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private static async Task CopyAsync(StreamReader from, StringBuilder to)
    {
        var buffer = new char[4096];
        while (await from.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
        {
            lock (to)
                to.Append(buffer, 0, count);
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "Glissade.slnx")) ? folder : FindRepository(Path.GetDirectoryName(folder)!);
}

internal sealed record ToolResult(int ExitCode, string Output, string Error)
{
    /// <summary>What <c>--json</c> printed.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    public double[] X => [.. Json.GetProperty("x").EnumerateArray().Select(item => item.GetDouble())];

    public double Number(string key) => Json.GetProperty(key).GetDouble();

    public string? Text(string key) => Json.GetProperty(key).GetString();

    /// <summary>Asserts the exit code, and that no stack trace was shown.</summary>
    public ToolResult Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"The exit code was {ExitCode}, not {exitCode}.\n{Error}\n{Output}");
        Assert.DoesNotContain("   at Glissade.", Error, StringComparison.Ordinal);
        return this;
    }
}
