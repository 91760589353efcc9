namespace Glissade.Cli.Problems;

/// <summary>The one place where users' files are read and decoded.</summary>
internal static class TextFile
{
    public static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {error.Message}");
        }
    }
}
