namespace Glissade.Cli.Reports;

/// <summary>Paths for a person to read, or to type.</summary>
internal static class Paths
{
    /// <summary>From the current folder, if it lies below it.</summary>
    public static string Short(string path) =>
        Path.GetRelativePath(".", path) is var below and not ['.', '.', ..] ? below : path;

    /// <summary>The same, for a command.</summary>
    public static string Argument(string path) => Short(path) is var own && own.Contains(' ') ? $"\"{own}\"" : own;
}
