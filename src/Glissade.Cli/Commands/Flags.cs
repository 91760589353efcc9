using System.CommandLine;
using System.Globalization;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Commands;

/// <summary>The arguments and options that commands share. They read the same under every locale.</summary>
internal static class Flags
{
    public static Argument<string> Problem { get; } =
        new("PROBLEM") { Description = "The problem file, or a folder that holds problem.toml." };

    public static Option<long?> Budget { get; } = Whole("--budget", "The most calls to make.", 1, long.MaxValue);

    public static Option<long?> Seed { get; } =
        Whole("--seed", "Fixes every random choice.", long.MinValue, long.MaxValue);

    public static Option<long?> Workers { get; } = Whole("--workers", "How many calls run at once.", 1, Limits.Workers);

    public static Option<long?> BatchWidth { get; } =
        Whole("--batch-width", "How many calls the default methods ask for at a time.", 1, Limits.BatchWidth);

    public static Option<bool> Asynchronous { get; } = new("--asynchronous")
    {
        Description = "Give a free worker a new call at once. The answer then depends on timing.",
    };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string?> Method { get; } = Parsed<string?>(
        "--method", "NAME", $"The method: {Wording.OneOf(MethodSection.Names)}.", Wording.OneOf(MethodSection.Names),
        text => MethodSection.Names.Contains(text) ? text : null);

    public static Option<TimeSpan?> TimeLimit { get; } = Parsed<TimeSpan?>(
        "--time-limit", "SECONDS", "Stop within this time, with the answer so far.", Limits.SecondsRule,
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
            ? Limits.Duration(seconds)
            : null);

    /// <summary>What the command line says in place of the problem file. A command need not offer every flag.</summary>
    public static Overrides Overrides(ParseResult parsed) => new()
    {
        Budget = parsed.GetValue(Budget),
        Seed = parsed.GetValue(Seed),
        Workers = (int?)parsed.GetValue(Workers),
        Method = parsed.GetValue(Method),
        TimeLimit = parsed.GetValue(TimeLimit),
        BatchWidth = (int?)parsed.GetValue(BatchWidth),
        Asynchronous = parsed.GetResult(Asynchronous) is { Implicit: false } ? parsed.GetValue(Asynchronous) : null,
    };

    /// <summary>An option for a whole number, which may be written as 20000, 20_000 or 2e4.</summary>
    public static Option<long?> Whole(string name, string description, long least, long most) =>
        Parsed<long?>(name, "N", description, Limits.WholeRule(least, most), text =>
        {
            const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowExponent;
            // "2.5e4" is whole, but "10.000" is ten thousand to some and ten to others.
            var point = text.Contains('e', StringComparison.OrdinalIgnoreCase) ? NumberStyles.AllowDecimalPoint : 0;
            var isWhole = long.TryParse(text.Replace("_", ""), Style | point, CultureInfo.InvariantCulture, out var n);
            return isWhole && n >= least && n <= most ? n : null;
        });

    /// <summary>An option whose parser returns null for a text that breaks the rule.</summary>
    public static Option<T> Parsed<T>(
        string name, string placeholder, string description, string rule, Func<string, T> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            CustomParser = result =>
            {
                var text = result.Tokens[^1].Value;
                var value = parse(text);
                if (value is null)
                    result.AddError($"{name} is '{Wording.Excerpt(text)}', but must be {rule}.");
                return value;
            },
        };
}
