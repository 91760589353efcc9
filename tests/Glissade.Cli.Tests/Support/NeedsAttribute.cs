using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

/// <summary>
/// A test that needs programs besides the .NET SDK. Where one is missing the test is left out, and the runner says
/// so; with CI=true it runs regardless, and fails.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(params string[] programs)
    {
        var missing = programs.FirstOrDefault(program => Executable.Search(program, AppContext.BaseDirectory) is null);
        if (missing is not null && Environment.GetEnvironmentVariable("CI") != "true")
            Skip = $"{missing} is not installed.";
    }
}
