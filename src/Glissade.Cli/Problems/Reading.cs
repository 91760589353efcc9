namespace Glissade.Cli.Problems;

/// <summary>What the readers of a problem file's sections share.</summary>
/// <param name="Path">The file, as the user named it.</param>
internal sealed record Reading(string Path)
{
    public List<string> Warnings { get; } = [];

    /// <summary>The existing file that a setting names, starting from the problem's folder.</summary>
    public string Locate(Setting setting)
    {
        var name = setting.Text();
        if (name.Any(char.IsControl))
            throw setting.Error($"{setting.Key} is {setting}: a backslash in double quotes is an escape. Write the path with /.");
        var folder = System.IO.Path.GetDirectoryName(Path) ?? "";
        // A problem that was written on Windows should run on a cluster as it is.
        string[] paths = [System.IO.Path.Combine(folder, name), System.IO.Path.Combine(folder, name.Replace('\\', '/'))];
        return paths.FirstOrDefault(File.Exists)
            ?? throw setting.Error($"{setting.Key} is {setting}, but there is no file {System.IO.Path.GetFullPath(paths[0])}.");
    }
}
