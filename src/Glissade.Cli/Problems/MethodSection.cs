namespace Glissade.Cli.Problems;

/// <summary>Reads <c>[method]</c>.</summary>
internal static class MethodSection
{
    private static readonly string[] ZscgKeys = ["batch", "smoothing", "norm", "estimator"];
    private static readonly string[] ZoScgsKeys =
        ["smoothness", "epsilon", "lipschitz", .. ZscgKeys, "printed_inner_loop"];

    public static IReadOnlyList<string> Keys { get; } = ["name", .. ZoScgsKeys];

    public static IReadOnlyList<string> Names { get; } =
        ["auto", "trust-region", "adaptive", "bundle", "zo-scgs", "zscg"];

    /// <summary>A method chosen on the command line takes from the file the settings that it has a use for.</summary>
    public static Method Read(Section section, string? chosen)
    {
        var named = section.Allow(Keys)["name"]?.Choice(Names);
        var owner = named ?? chosen ?? "auto";
        var keys = owner switch { "zo-scgs" => ZoScgsKeys, "zscg" => ZscgKeys, _ => [] };
        if (section.Any([.. ZoScgsKeys.Except(keys)]) is { } extra)
            throw extra.Error($"the method \"{owner}\" has no use for {extra.Key}. Remove it, or choose \"zo-scgs\".");

        Method method = (chosen ?? owner) switch
        {
            "adaptive" => new Adaptive(),
            "trust-region" => new TrustRegion(),
            "bundle" => new Bundle(),
            "zo-scgs" => Read(section, new ZoScgs()),
            "zscg" => Read(section, new Zscg()),
            _ => new Auto(),
        };
        section.Check(method.Validate);
        return method;
    }

    private static ZoScgs Read(Section section, ZoScgs defaults) => new()
    {
        Smoothness = section["smoothness"]?.Number(),
        Epsilon = section["epsilon"]?.Number(),
        Lipschitz = section["lipschitz"]?.Number(),
        Batch = Batch(section["batch"]),
        Smoothing = section["smoothing"]?.Number(),
        Norm = (int?)section["norm"]?.Whole(1, 2) ?? defaults.Norm,
        Estimator = section["estimator"]?.Choice<Estimator>() ?? defaults.Estimator,
        PrintedInnerLoop = section["printed_inner_loop"]?.Boolean() ?? defaults.PrintedInnerLoop,
    };

    private static Zscg Read(Section section, Zscg defaults) => new()
    {
        Batch = Batch(section["batch"]),
        Smoothing = section["smoothing"]?.Number(),
        Norm = (int?)section["norm"]?.Whole(1, 2) ?? defaults.Norm,
        Estimator = section["estimator"]?.Choice<Estimator>() ?? defaults.Estimator,
    };

    private static BatchSize Batch(Setting? batch) => batch?.Value switch
    {
        null or "auto" => BatchSize.Auto,
        "theory" => BatchSize.Theory,
        long or double => (int)batch.Whole(1, int.MaxValue),
        _ => throw batch.MustBe("a number of directions, \"theory\" or \"auto\""),
    };
}
