namespace Glissade.Cli.Problems;

/// <summary>A category. In a point it follows all the numbers, as the place of its label, counted from 0.</summary>
internal sealed record NamedChoice(string Name, string[] Labels);

/// <summary>Reads <c>[choices]</c>.</summary>
internal static class ChoicesSection
{
    public static NamedChoice[] Read(Section section, string[] numbers)
    {
        if (section.Settings.Skip(Limits.Choices).Select(pair => pair.Value).FirstOrDefault() is { } excess)
            throw excess.Error($"there are more than the limit of {Limits.Choices} choices.");
        return [.. section.Settings.Select(pair => Read(pair.Key, pair.Value, numbers))];
    }

    private static NamedChoice Read(string name, Setting given, string[] numbers)
    {
        Variables.Distinct(given, [given with { Key = "the name of a choice", Value = name }]);
        if (numbers.Contains(name))
            throw given.Error($"\"{name}\" is the name of both a choice and a variable; rename one.");
        var options = given.List("options, as in [\"steel\", \"oak\"]");
        if (options.Count is 0 or > Limits.Options)
            throw given.Error($"{given.Key} has {options.Count} options, but must have 1 to {Limits.Options}.");
        var labels = new OrderedDictionary<string, Setting>();
        foreach (var option in options)
        {
            var label = option.Value as string ?? throw option.MustBe(
                "text in quotes. For numbers whose order means something, use 'values' in [variables]");
            if (label.Length > Limits.NameLength || label.Any(char.IsControl))
                throw option.MustBe($"at most {Limits.NameLength} characters, none a tab, line break or control code");
            if (!labels.TryAdd(label, option))
                throw option.Error($"{given.Key} has the option {option} twice.");
        }
        return new(name, [.. labels.Keys]);
    }
}
