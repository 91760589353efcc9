namespace Glissade.Cli.Problems;

/// <summary>A rule as the file states it. These names are part of the stored format of a run.</summary>
internal sealed record RuleSpec(string Formula, string? Name = null, double? AtLeast = null, double? AtMost = null)
{
    /// <exception cref="FormatException">The formula is wrong.</exception>
    public Rule ToRule(IReadOnlyList<string> numbers, IReadOnlyList<string> choices) =>
        new(Name ?? Wording.Excerpt(Formula.Trim()), Problems.Formula.Parse(Formula, numbers, choices))
        {
            AtLeast = AtLeast,
            AtMost = AtMost,
        };
}

/// <summary>Reads the <c>[[rules]]</c> sections.</summary>
internal static class RulesSection
{
    public static IReadOnlyList<string> Keys { get; } = ["formula", "at_most", "at_least", "name"];

    public static (RuleSpec Spec, Rule Rule)[] Read(Setting? rules, string[] numbers, string[] choices)
    {
        var sections = rules?.List("[[rules]] sections, each with two brackets") ?? [];
        return sections.Count > Limits.Rules
            ? throw rules!.Error($"there are more than the limit of {Limits.Rules} rules.")
            : [.. sections.Select(section => Read(section.Section().Allow(Keys), numbers, choices))];
    }

    private static (RuleSpec, Rule) Read(Section section, string[] numbers, string[] choices)
    {
        var formula = section.Required("formula");
        var name = section["name"] is { } given ? Variables.Distinct(given, [given])[0] : null;
        var spec = new RuleSpec(formula.Text(), name, section["at_least"]?.Number(), section["at_most"]?.Number());
        try
        {
            var rule = spec.ToRule(numbers, choices);
            return spec is { AtLeast: null, AtMost: null }
                ? throw section.Error($"the rule {formula} needs 'at_most' or 'at_least', or both.")
                : spec.AtLeast > spec.AtMost
                    ? throw section.Required("at_least").MustBe("no more than at_most, or no point can meet both")
                    : (spec, rule);
        }
        catch (FormatException error)
        {
            throw formula.Error($"the formula {formula} is wrong {error.Message}");
        }
    }
}
