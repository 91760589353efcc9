namespace Glissade.Cli.Problems;

/// <summary>What the readers of a problem file's sections share.</summary>
/// <param name="FileName">The problem file, as the user named it.</param>
/// <param name="Copies">As in <see cref="Overrides.Copies"/>.</param>
internal sealed record ReadContext(string FileName, string? Copies = null)
{
    public List<string> Warnings { get; } = [];

    /// <summary>The existing file that a setting names, starting from the problem's folder.</summary>
    public string Locate(Setting setting, bool orFolder = false)
    {
        var name = setting.Text();
        if (name.Any(char.IsControl))
            throw setting.MustBe("a path with / or in single quotes: in double quotes a backslash is an escape");
        var folder = Path.GetDirectoryName(FileName) ?? "";
        // A problem that was written on Windows should run on a cluster as it is.
        string[] paths = Copies is null
            ? [Path.Combine(folder, name), Path.Combine(folder, name.Replace('\\', '/'))]
            : [Path.Combine(Copies, name.Split('/', '\\')[^1])];
        return paths.FirstOrDefault(path => File.Exists(path) || (orFolder && Directory.Exists(path)))
            ?? throw setting.Error($"{setting.Key} is {setting}, but there is no such file as '{paths[0]}'.");
    }
}
