using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>Reads from the options which variables are discrete, and checks them against the set.</summary>
internal sealed class DiscreteVariables
{
    public const int MostOptions = 1000;

    private readonly OptimizerOptions options;
    private readonly SortedDictionary<int, Levels> levels = [];
    private readonly SortedDictionary<int, Choice> choices = [];

    public DiscreteVariables(ConvexSet set, OptimizerOptions options)
    {
        this.options = options;
        foreach (var i in options.IntegerVariables.Except(options.ChoiceVariables))
            levels[i] = Sets.Levels.Whole;
        var end = 0;
        ConvexSet[] parts = [.. set.Parts.Select(part => Read(part, end, end += part.Dimension))];
        Set = options.Space is null && parts.SequenceEqual(set.Parts) ? set : Joined(parts);
    }

    /// <summary>The set, with each choice pinned and the bounds of each list drawn in to its ends.</summary>
    public ConvexSet Set { get; }

    /// <summary>By the index of each whole, stepped or listed variable.</summary>
    public IReadOnlyDictionary<int, Levels> Levels => levels;

    public Choice[] Choices => [.. choices.Values];

    private static ArgumentException Refusal(string option, int variable, FormattableString fault) =>
        Numbers.Refusal(option, $"Variable {variable + 1} {FormattableString.Invariant(fault)}.");

    /// <summary>Boxes side by side are searched as one, whose variables are scaled more evenly.</summary>
    private static ConvexSet Joined(ConvexSet[] parts) => Array.TrueForAll(parts, part => part is Box)
        && new ProductSet(parts).Extents() is var (lower, upper)
            ? new Box(lower, upper)
            : new ProductSet(parts);

    private ConvexSet Read(ConvexSet part, int first, int end)
    {
        int[] Own(IEnumerable<int> variables) => [.. variables.Where(i => i >= first && i < end).Distinct()];
        var origins = options.Steps.Count > 0 ? part.Extents().Lower : [];
        foreach (var i in Own(options.Steps.Keys))
            levels[i] = Stepped(i, origins[i - first]);
        var (listed, chosen) = (Own(options.Values.Keys), Own(options.ChoiceVariables));
        if (listed.Length + chosen.Length == 0)
            return part;
        if (part is not Box box)
        {
            throw listed is [var i, ..]
                ? Refusal(nameof(options.Values), i, $"has listed values, so it must be in a box. A rule can bind it")
                : Refusal(nameof(options.ChoiceVariables), chosen[0], $"is a choice, so it must be in a box");
        }
        double[] lower = [.. box.Lower], upper = [.. box.Upper];
        foreach (var i in listed)
            (lower[i - first], upper[i - first]) = AddList(i, lower[i - first], upper[i - first]);
        foreach (var i in chosen)
        {
            AddChoice(i, lower[i - first], upper[i - first]);
            lower[i - first] = upper[i - first] = 0;
        }
        return new Box(lower, upper);
    }

    private Multiples Stepped(int variable, double lower)
    {
        const string Name = nameof(options.Steps);
        var (origin, step) = (double.IsFinite(lower) ? lower : 0, options.Steps[variable]);
        if (!(step > 0 && double.IsFinite(step)))
            throw Refusal(Name, variable, $"has a step of {step}, but that must be finite and above 0");
        if (options.Values.ContainsKey(variable))
            throw Refusal(Name, variable, $"has both a step and listed values; keep one");
        if (levels.ContainsKey(variable) && !(double.IsInteger(origin) && double.IsInteger(step)))
            throw Refusal(Name, variable, $"is whole, which steps of {step} from {origin} are not");
        return new(origin, step);
    }

    private (double Least, double Most) AddList(int variable, double lower, double upper)
    {
        const string Name = nameof(options.Values);
        var given = options.Values[variable] ?? [];
        if (given.Count == 0 || !given.All(double.IsFinite))
            throw Refusal(Name, variable, $"must list at least one value, and only finite ones");
        if (levels.ContainsKey(variable) && !given.All(double.IsInteger))
            throw Refusal(Name, variable, $"is whole, but lists {given.First(value => !double.IsInteger(value))}");
        double[] values = [.. given.Where(x => x >= lower && x <= upper).Select(x => x + 0.0).Distinct().Order()];
        if (values.Length == 0)
            throw Refusal(Name, variable, $"lists no value between its bounds, {lower} and {upper}");
        levels[variable] = new Listed(values);
        return (values[0], values[^1]);
    }

    private void AddChoice(int variable, double lower, double upper)
    {
        const string Name = nameof(options.ChoiceVariables);
        if (levels.ContainsKey(variable) || options.LogVariables.Contains(variable))
            throw Refusal(Name, variable, $"is a choice, so it can have no step, listed values or logarithm");
        if (!double.IsInteger(lower) || !double.IsInteger(upper))
            throw Refusal(Name, variable, $"is a choice, so its bounds must be whole, but are {lower} and {upper}");
        if (upper - lower >= MostOptions)
            throw Refusal(Name, variable, $"has {upper - lower + 1} options, but may have at most {MostOptions}");
        choices[variable] = new(variable, lower, (int)(upper - lower) + 1);
    }
}
