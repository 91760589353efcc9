namespace Glissade.Cli.Programs;

/// <summary>Finds a program as a shell would that stood in the problem's folder.</summary>
internal static class Executable
{
    private const UnixFileMode Runnable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>The program's full path.</summary>
    /// <exception cref="ObjectiveException">There is no such program.</exception>
    public static string Find(string name, string folder)
    {
        var path = Search(name, folder);
        var fault = path is null ? WhyNot(name, folder, File.Exists(Path.Combine(folder, name))) : ScriptFault(path);
        return fault is null ? path! : throw new ObjectiveException($"Cannot start '{name}': {fault}");
    }

    public static string? Search(string name, string folder)
    {
        string[] folders = IsPath(name) ? [folder] : SearchPath();
        // A batch file would have its arguments read by cmd.exe, so it has to be named in full.
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".com", ""] : [""];
        return folders
            .SelectMany(place => endings.Select(ending => Path.GetFullPath(Path.Combine(folder, place, name + ending))))
            .FirstOrDefault(path => File.Exists(path) && (OperatingSystem.IsWindows() || IsRunnable(path)));
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static bool IsRunnable(string path)
    {
        try
        {
            return (File.GetUnixFileMode(path) & Runnable) != 0;
        }
        catch (IOException)
        {
            return false; // A link to nothing.
        }
    }

    private static string WhyNot(string name, string folder, bool exists) => (IsPath(name), exists) switch
    {
        (true, true) => "it is not executable. Run chmod +x on it, or name its interpreter first.",
        (false, true) => $"it is not on the PATH. Write \"./{name}\", or name its interpreter first.",
        _ when name.Contains(' ') => "there is no such program. There is no shell, so give each argument as an item.",
        (true, false) => $"there is no file {Path.GetFullPath(name, folder)}.",
        (false, false) => "it was not found on the PATH.",
    };

    /// <summary>The system would say that there is no such file, and mean the script's interpreter.</summary>
    private static string? ScriptFault(string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var start = new char[256];
            return new string(start, 0, reader.Read(start)).Split('\n')[0] switch
            {
                ['#', '!', .., '\r'] => "it has Windows line endings. Convert them, or name its interpreter first.",
                ['#', '!', .. var line] when line.Trim().Split()[0] is ['/', ..] named && !File.Exists(named) =>
                    $"its first line names {named}, which does not exist.",
                _ => null,
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null; // A program may be runnable and not readable.
        }
    }

    private static bool IsPath(string name) => Path.GetFileName(name) != name;

    private static string[] SearchPath() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "/usr/bin:/bin").Split(Path.PathSeparator);
}
