namespace Glissade.Cli.Problems;

/// <summary>Reads <c>[fit]</c>.</summary>
internal static class FitSection
{
    public static IReadOnlyList<string> Keys { get; } = ["loss"];

    public static FitOptions? Read(Setting? fit) =>
        fit is null ? null : new() { Loss = fit.Section().Allow(Keys)["loss"]?.Choice<Loss>() ?? Loss.Squared };
}
