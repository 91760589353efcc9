namespace Glissade.Cli.Tests;

internal static class Processes
{
    /// <summary>Waits until the processes are gone whose ids begin these lines.</summary>
    public static Task EndedAsync(IEnumerable<string> lines)
    {
        string[] ids = [.. lines.Select(line => line.Split(' ')[0]).Distinct()];
        Assert.NotEmpty(ids);
        return Tool.UntilAsync(() => !ids.Any(IsRunning));
    }

    public static bool IsRunning(string id)
    {
        try
        {
            // A zombie has ended, and only waits for someone to collect its exit code.
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
