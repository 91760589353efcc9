using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>
/// Fills in a command's arguments and template. Braces around any other text are left alone, since many input formats
/// have their own use for them, and what has been filled in is never read again.
/// </summary>
internal sealed class Placeholders
{
    private const string All = "x", AllInBraces = "{x}";

    private readonly string[] names;
    private readonly Regex braces;
    private readonly Dictionary<string, int> variables;
    private readonly Dictionary<string, (int Variable, string[] Labels)> choices;
    private readonly HashSet<string> used;

    public Placeholders(string[] names, IEnumerable<string> texts, params NamedChoice[] choices)
    {
        this.choices = choices.Index().ToDictionary(
            each => each.Item.Name, each => (names.Length + each.Index, each.Item.Labels));
        (this.names, braces) = (names, BracesAround([.. names, .. this.choices.Keys]));
        used = [.. texts.SelectMany(text => braces.Matches(text)).Select(match => match.Groups[1].Value)];
        variables = names.Select((name, index) => (name, index)).Where(each => Has(each.name)).ToDictionary();
        // Beside {y}, {x} is the variable of that name. Alone, it is all the numbers.
        if (variables.Count == 1)
            variables.Remove(All);
        // Likewise for one whose name has the braces in it, unless it has a placeholder of its own.
        if (variables.Count > 0 && PassesAll && !Has(AllInBraces) && names.IndexOf(AllInBraces) is >= 0 and var place)
            variables[All] = place;
    }

    private bool PassesAll => Has(All) && !variables.ContainsKey(All) && !choices.ContainsKey(All);

    public bool Has(string placeholder) => used.Contains(placeholder);

    /// <summary>The variables that the program never sees.</summary>
    public string[] Unused() =>
        [.. PassesAll ? [] : names.Except(variables.Values.Select(i => names[i])), .. choices.Keys.Except(used)];

    public IEnumerable<string> FillArguments(IEnumerable<string> arguments, PlaceholderValues call) =>
        arguments.SelectMany(argument =>
            argument == AllInBraces && PassesAll ? Numbers(call) : [Fill(argument, call)]);

    public string Fill(string text, PlaceholderValues call) => braces.Replace(text, match =>
        match.Groups[1].Value switch
        {
            var name when variables.TryGetValue(name, out var index) => call.Text(index),
            var name when choices.TryGetValue(name, out var own) => own.Labels[(int)call.Point[own.Variable]],
            All => string.Join(' ', Numbers(call)),
            "seed" => call.Seed.ToString(System.Globalization.CultureInfo.InvariantCulture),
            "scratch" => call.Scratch,
            "file" => call.File,
            _ => match.Value,
        });

    private IEnumerable<string> Numbers(PlaceholderValues call) => Enumerable.Range(0, names.Length).Select(call.Text);

    /// <summary>A name may have braces of its own, as k_{on} has.</summary>
    private static Regex BracesAround(string[] names)
    {
        var braced = names.Where(name => name.AsSpan().ContainsAny('{', '}')).OrderByDescending(name => name.Length);
        return new($@"\{{({string.Join('|', braced.Select(Regex.Escape).Append(@"[^{}\n]+"))})\}}");
    }
}

/// <summary>What one call's placeholders stand for: its point, its seed, its folder and its template's copy.</summary>
internal sealed record PlaceholderValues(double[] Point, int Seed, string Scratch, string File)
{
    /// <inheritdoc cref="ObjectiveSpec.Whole"/>
    public IReadOnlySet<int>? Whole { get; init; }

    public string Text(int variable) =>
        Whole?.Contains(variable) == true ? Point[variable].ToString("F0", null) : NumberText.Text(Point[variable]);
}
