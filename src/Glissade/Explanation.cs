namespace Glissade;

/// <summary>
/// What matters at an answer, how much room there is, and what each limit costs. A figure is null where the calls
/// cannot tell, and <see cref="Notes"/> say why.
/// </summary>
public sealed class Explanation
{
    internal Explanation() { }

    /// <summary>One for each entry of <see cref="Solution.X"/>.</summary>
    public IReadOnlyList<ExplainedVariable> Variables { get; internal init; } = [];

    /// <summary>The bounds, other limits of the set, rules and limits on outputs that the answer rests on.</summary>
    public IReadOnlyList<BindingLimit> Limits { get; internal init; } = [];

    /// <summary>The reason for each figure that is missing, a line each. Under noise, a caution comes first.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    internal IReadOnlyList<Explaining.Slice> Slices { get; init; } = [];

    internal static Explanation None(int variables, string note) =>
        new() { Variables = [.. Enumerable.Repeat(new ExplainedVariable(), variables)], Notes = [note] };

    internal double? PriceOf(LimitKind kind, int index) =>
        Limits.FirstOrDefault(limit => limit.Kind == kind && limit.Index == index)?.Price;
}

/// <summary>What the calls say of one variable at the answer.</summary>
public sealed class ExplainedVariable
{
    internal ExplainedVariable() { }

    /// <summary>
    /// Its share of how much the objective varies near the answer, as each number moves by a tenth of its range. The
    /// shares add up to 1. A choice has none.
    /// </summary>
    public double? Importance { get; internal init; }

    /// <summary>
    /// How far it can move alone, in the set and within the limits, before 1% of the improvement is lost. On a simplex
    /// the others give way in proportion.
    /// </summary>
    public (double Low, double High)? Range { get; internal init; }

    /// <summary>The <see cref="BindingLimit.Price"/> of a bound that it rests on.</summary>
    public double? Price { get; internal init; }

    /// <summary>For a choice, each of its options in order. Otherwise empty.</summary>
    public IReadOnlyList<ComparedOption> Options { get; internal init; } = [];

    internal bool IsBlank => this is { Importance: null, Range: null, Price: null, Options.Count: 0 };
}

/// <summary>An option of a choice, beside the one that was chosen.</summary>
public sealed class ComparedOption
{
    internal ComparedOption() { }

    /// <summary>How many calls had it.</summary>
    public long Calls { get; internal init; }

    /// <summary>
    /// By how much the best setting that was tried with it, within the limits, is worse than the answer. More tuning
    /// might narrow that. Zero for the chosen one, and null if there was no such call.
    /// </summary>
    public double? Loss { get; internal init; }

    /// <summary>That of the loss, which under noise comes from a model of all the calls.</summary>
    public double? StandardError { get; internal init; }
}

/// <summary>A limit that an answer rests on.</summary>
public sealed class BindingLimit
{
    internal BindingLimit(LimitKind kind, int index, string name, bool isUpper, double bound) =>
        (Kind, Index, Name, IsUpper, Bound) = (kind, index, name, isUpper, bound);

    /// <summary>Where it comes from.</summary>
    public LimitKind Kind { get; }

    /// <summary>That of its variable, rule or output. Zero for another limit of the set.</summary>
    public int Index { get; }

    /// <summary>That of its rule, output or <see cref="Limit"/>. Empty for a bound.</summary>
    public string Name { get; }

    /// <summary>Whether raising it eases it. For an equality with a price, whether raising it gains.</summary>
    public bool IsUpper { get; }

    /// <summary>Whether it holds on both sides.</summary>
    public bool IsEquality { get; internal init; }

    /// <summary>The number that it limits to.</summary>
    public double Bound { get; }

    /// <summary>
    /// The gain in the objective for each unit by which it is eased, to first order and with whole numbers and choices
    /// kept as they are.
    /// </summary>
    public double? Price { get; internal init; }

    /// <summary>Whether no call can leave it, so that it never has a price.</summary>
    internal bool IsKept => IsEquality && Kind != LimitKind.Output;

    /// <summary>Whether it is an equality of the set, which nobody expects a price of.</summary>
    internal bool IsTotal => Kind == LimitKind.Set && IsEquality;

    internal BindingLimit Priced(double price, bool isUpper) =>
        new(Kind, Index, Name, isUpper, Bound) { IsEquality = IsEquality, Price = price };
}

/// <summary>Where a <see cref="BindingLimit"/> comes from.</summary>
public enum LimitKind
{
    /// <summary>The set's bound on one variable.</summary>
    Bound,

    /// <summary>Another limit of the set, such as a total, a radius or a row of a polytope.</summary>
    Set,

    /// <summary>One of <see cref="OptimizerOptions.Rules"/>.</summary>
    Rule,

    /// <summary>One of <see cref="OptimizerOptions.Outputs"/>.</summary>
    Output,
}
