namespace Glissade.Cli.Problems;

/// <summary>Reads <c>[method]</c>.</summary>
internal static class MethodSection
{
    public static IReadOnlyList<string> Names { get; } = ["auto", "adaptive", "bundle"];

    public static Method Read(Section section, string? chosen)
    {
        var named = section.Allow("name")["name"]?.Choice(Names);
        return (chosen ?? named) switch
        {
            "adaptive" => new Adaptive(),
            "bundle" => new Bundle(),
            _ => new Auto(),
        };
    }
}
