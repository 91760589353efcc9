using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>
/// Fills in a command's arguments and template. Braces around any other text are left alone, since many input formats
/// have their own use for them, and what has been filled in is never read again.
/// </summary>
internal sealed partial class Placeholders
{
    private readonly string[] names;
    private readonly Dictionary<string, int> variables;
    private readonly HashSet<string> used;

    public Placeholders(string[] names, IEnumerable<string> texts)
    {
        this.names = names;
        used = [.. texts.SelectMany(text => Braces().Matches(text)).Select(match => match.Groups[1].Value)];
        variables = names.Select((name, index) => (name, index)).Where(each => Has(each.name)).ToDictionary();
        // Beside {y}, {x} is the variable of that name. Alone, it is all the variables.
        if (variables.Count == 1)
            variables.Remove("x");
    }

    private bool PassesAll => Has("x") && !variables.ContainsKey("x");

    public bool Has(string placeholder) => used.Contains(placeholder);

    /// <summary>The variables that the program never sees.</summary>
    public string[] Unused() => PassesAll ? [] : [.. names.Where(name => !Has(name))];

    public IEnumerable<string> FillArguments(IEnumerable<string> arguments, PlaceholderValues call) =>
        arguments.SelectMany(argument =>
            argument == "{x}" && PassesAll ? call.Texts : [Fill(argument, call)]);

    public string Fill(string text, PlaceholderValues call) => Braces().Replace(text, match =>
        match.Groups[1].Value switch
        {
            var name when variables.TryGetValue(name, out var index) => call.Text(index),
            "x" => string.Join(' ', call.Texts),
            "seed" => call.Seed.ToString(System.Globalization.CultureInfo.InvariantCulture),
            "scratch" => call.Scratch,
            "file" => call.File,
            _ => match.Value,
        });

    [GeneratedRegex(@"\{([^{}\n]+)\}")]
    private static partial Regex Braces();
}

/// <summary>What one call's placeholders stand for: its point, its seed, its folder and its template's copy.</summary>
internal sealed record PlaceholderValues(double[] Point, int Seed, string Scratch, string File)
{
    /// <inheritdoc cref="ObjectiveSpec.Whole"/>
    public IReadOnlySet<int>? Whole { get; init; }

    public IEnumerable<string> Texts => Enumerable.Range(0, Point.Length).Select(Text);

    public string Text(int variable) =>
        Whole?.Contains(variable) == true ? Point[variable].ToString("F0", null) : NumberText.Text(Point[variable]);
}
