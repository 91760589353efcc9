using System.Text.Json;

namespace Glissade.Cli.Tests;

/// <summary>A folder for one test, with a space and an accent in its path.</summary>
internal sealed class Sandbox : IDisposable
{
    /// <summary>The objective for tests. Its source lists the options that it can be given.</summary>
    public static string TestProgram { get; } = Tool.Beside("Glissade.TestProgram");

    public string Folder { get; } = Directory.CreateTempSubdirectory("glissade tést ").FullName;

    /// <summary>The line of a problem file that runs the test program as a worker.</summary>
    public static string Worker(params string[] options) => $"worker = {List([TestProgram, .. options])}";

    /// <summary>The line of a problem file that runs the test program as a command.</summary>
    public static string Command(params string[] options) =>
        $"command = {List([TestProgram, .. options, "seed={seed}", "{x}"])}";

    public static string List(params string[] words) => JsonSerializer.Serialize(words);

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Returns the file's full path.</summary>
    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    /// <inheritdoc cref="Write(string, string)"/>
    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>Writes problem.toml over the unit box, where the test program is least at 0.3 throughout.</summary>
    /// <param name="objective">The lines of <c>[objective]</c>.</param>
    /// <param name="run">The lines of <c>[run]</c>, and any sections after it.</param>
    /// <param name="count">The number of variables.</param>
    public string WriteProblem(string objective, string run = "budget = 200\nseed = 1", int count = 3) =>
        Write("problem.toml", $"""
            [variables]
            count = {count}

            [set]
            kind = "box"
            lower = 0
            upper = 1

            [objective]
            {objective}

            [run]
            {run}
            """);

    /// <summary>The lines of a file that a program may be adding to; none if it does not exist yet.</summary>
    public string[] Lines(string name)
    {
        while (File.Exists(PathOf(name)))
        {
            try
            {
                return File.ReadAllLines(PathOf(name));
            }
            catch (IOException)
            {
                Thread.Sleep(1); // The program holds the lock.
            }
        }
        return [];
    }

    public Tool Start(params string[] arguments) => Tool.Start(Folder, arguments);

    public Task<ToolResult> RunAsync(params string[] arguments) => Tool.RunAsync(Folder, arguments);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
