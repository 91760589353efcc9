using System.CommandLine;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Commands;

internal static class InitCommand
{
    private static readonly Argument<string> Folder = new("FOLDER")
    {
        Description = "Where to write; it is made if need be.",
        DefaultValueFactory = _ => ".",
    };

    private static readonly Option<string?> Language = Flags.Parsed(
        "--language", "python|csharp", "The worker's language; python by default.", "python or csharp",
        text => text.ToLowerInvariant() is var name and ("python" or "csharp") ? name : null);

    public static Command Create()
    {
        var command = new Command("init", "Write a problem file and a worker to start from.") { Folder, Language };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(Folder), parsed.GetValue(Language) == "csharp"));
        return command.WithExamples("init my-problem", "init my-problem --language csharp");
    }

    private static void Run(string folder, bool inCSharp)
    {
        var (model, program) = inCSharp ? ("Model.cs", CSharpProgram()) : ("model.py", PythonProgram());
        var (problemPath, modelPath) = (Path.Combine(folder, "problem.toml"), Path.Combine(folder, model));
        if (Array.Find([problemPath, modelPath], Path.Exists) is { } taken)
            throw new InputException($"{taken} exists already, and init overwrites nothing. Name another folder.");
        try
        {
            Directory.CreateDirectory(folder);
            File.WriteAllText(problemPath, Starter("problem.toml").Replace("@PROGRAM@", program));
            File.WriteAllText(modelPath, Starter(model));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot write to '{folder}'. {error.Message}");
        }

        var typed = problemPath.Contains(' ') ? $"\"{problemPath}\"" : problemPath;
        Console.WriteLine($"""
            Wrote {problemPath} and {modelPath}. Try them as they are, then put in your own model:

              glissade check {typed}
              glissade solve {typed}
            """);
    }

    private static string CSharpProgram() => """
        # The build runs once, before the first call.
        build = ["dotnet", "build", "Model.cs", "-c", "Release", "-o", "bin", "--disable-build-servers"]
        worker = ["dotnet", "bin/Model.dll"]  # stays running, and answers one line a call
        """;

    private static string PythonProgram()
    {
        string[] names = ["python3", "python"];
        var python = names.FirstOrDefault(name => Executable.Search(name, Environment.CurrentDirectory) is not null);
        if (python is null)
            Console.Error.WriteLine("warning: Python is not on the PATH. --language csharp needs only the .NET SDK.");
        return $"""worker = ["{python ?? names[0]}", "model.py"]    # stays running, and answers one line a call""";
    }

    private static string Starter(string name)
    {
        using var reader = new StreamReader(typeof(InitCommand).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
