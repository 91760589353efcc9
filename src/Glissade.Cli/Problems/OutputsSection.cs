using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>An output, and for a command the pattern that finds it in what is printed.</summary>
internal sealed record OutputSpec(Output Output, Regex? Pattern);

/// <summary>Reads the <c>[[outputs]]</c> sections.</summary>
internal static class OutputsSection
{
    public static IReadOnlyList<string> Keys { get; } =
        ["name", "at_most", "at_least", "tolerance", "goal", "pattern"];

    public static OutputSpec[] Read(Setting? outputs, ObjectiveSpec objective)
    {
        var sections = outputs?.List("[[outputs]] sections, each with two brackets") ?? [];
        if (sections.Count > Limits.Outputs)
            throw outputs!.Error($"there are more than the limit of {Limits.Outputs} outputs.");
        Section[] all = [.. sections.Select(section => section.Section().Allow(Keys))];
        var names = all.Length > 0 ? Variables.Distinct(outputs!, [.. all.Select(each => each.Required("name"))]) : [];
        return [.. all.Zip(names, (section, name) => Read(section, name, objective))];
    }

    private static OutputSpec Read(Section section, string name, ObjectiveSpec objective)
    {
        var output = new Output(name)
        {
            AtLeast = section["at_least"]?.Number(),
            AtMost = section["at_most"]?.Number(),
            Tolerance = section["tolerance"]?.Number(),
            Goal = section["goal"]?.Choice<Goal>(),
        };
        if (output.Tolerance < 0)
            throw section.Required("tolerance").MustBe("at least 0");
        if (output is { Tolerance: not null, IsLimited: false })
            throw section.Required("tolerance").Error($"the output \"{name}\" has a tolerance, but no limit.");
        if (output.AtLeast > output.AtMost)
            throw section.Required("at_least").MustBe("no more than at_most, or no point can meet both");
        return (section["pattern"], objective) switch
        {
            (null, CommandSpec) => throw section.Error(
                $"the output \"{name}\" needs a 'pattern' to find it in what is printed, as in 'wait = (\\S+)'."),
            ({ } pattern, WorkerSpec) => throw pattern.Error(
                $"{pattern.Key} belongs to a 'command'. A worker gives its outputs by name, in its reply."),
            (var pattern, _) => new(output, pattern is null ? null : ObjectiveSection.Pattern(pattern)),
        };
    }
}
