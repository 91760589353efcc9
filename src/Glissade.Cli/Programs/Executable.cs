namespace Glissade.Cli.Programs;

/// <summary>Finds a program as a shell would that stood in the problem's folder.</summary>
internal static class Executable
{
    private const UnixFileMode Runnable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private static readonly string[] WindowsEndings = [".exe", ".com", ".bat", ".cmd"];

    /// <summary>The program's full path.</summary>
    /// <exception cref="ObjectiveException">There is no such program.</exception>
    public static string Find(string name, string folder)
    {
        var path = Search(name, folder);
        var isInFolder = File.Exists(Path.Combine(folder, name)) || Search($"./{name}", folder) is not null;
        var fault = path is null ? WhyNot(name, folder, isInFolder) : ScriptFault(path);
        return fault is null ? path! : throw new ObjectiveException($"Cannot start '{name}': {fault}");
    }

    public static string? Search(string name, string folder) => OperatingSystem.IsWindows()
        ? SearchOnWindows(name, folder, SearchPath())
        : Candidates(name, folder, SearchPath(), endings: [""]).FirstOrDefault(IsRunnable);

    public static string? SearchOnWindows(string name, string folder, string[] path)
    {
        // Python's installer provides py and python. The python3 and python in WindowsApps may only open the Store.
        string[] names = name == "python3" ? ["python3", "python", "py"] : [name];
        // A file without an extension is no program here, but often a script for sh beside the .cmd of that name.
        string[] endings = Path.HasExtension(name) ? [.. WindowsEndings, ""] : WindowsEndings;
        return names.SelectMany(each => Candidates(each, folder, [.. path.Select(entry => entry.Trim('"'))], endings))
            .OrderBy(file => names.Length > 1 && Path.GetFileName(Path.GetDirectoryName(file)) == "WindowsApps")
            .FirstOrDefault();
    }

    private static IEnumerable<string> Candidates(string name, string folder, string[] path, string[] endings) =>
        (IsPath(name) ? [folder] : path)
            .SelectMany(place => endings.Select(ending => Path.GetFullPath(Path.Combine(folder, place, name + ending))))
            .Where(File.Exists);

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
        (true, true) when OperatingSystem.IsWindows() => "it is not a program. Name its interpreter first.",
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
