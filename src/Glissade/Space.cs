using System.Collections.Immutable;
using System.Globalization;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade;

/// <summary>
/// Parameters by name, each of its own kind, and the rules between them. It never changes: each method gives a new one.
/// Any form of run can search it, through <see cref="Set"/>, <see cref="Apply"/> and <see cref="Read"/>.
/// </summary>
public sealed class Space
{
    private readonly ImmutableList<Parameter> parameters = [];
    private readonly ImmutableList<Rule> rules = [];

    /// <summary>One without parameters, to add them to.</summary>
    public Space() { }

    private Space(ImmutableList<Parameter> parameters, ImmutableList<Rule> rules) =>
        (this.parameters, this.rules) = (parameters, rules);

    /// <summary>The points, with the parameters in the order in which they were added.</summary>
    /// <exception cref="InvalidOperationException">There are no parameters.</exception>
    public ConvexSet Set => parameters.Count > 0
        ? new ProductSet([.. parameters.Select(parameter => parameter.Set)])
        : throw new InvalidOperationException("The space has no parameters.");

    internal IReadOnlyList<Parameter> All => parameters;

    private int Dimension => parameters is [.., var last] ? last.First + last.Set.Dimension : 0;

    /// <summary>Adds a <see cref="double"/> between two bounds.</summary>
    /// <param name="name">What the objective and the result call it.</param>
    /// <param name="lower">The least value.</param>
    /// <param name="upper">The greatest.</param>
    /// <param name="log">Whether to search it by its order of magnitude.</param>
    /// <param name="step">If given, it takes only multiples of this, counted from the lower bound.</param>
    public Space WithReal(string name, double lower, double upper, bool log = false, double? step = null) =>
        With(new(name, Between(name, lower, upper), x => x[0], Number) { IsLog = log, Step = step });

    /// <summary>Adds an <see cref="int"/> between two bounds, both included.</summary>
    /// <inheritdoc cref="WithReal"/>
    public Space WithInteger(string name, int lower, int upper, bool log = false, int step = 1) =>
        With(new(name, Between(name, lower, upper), x => (int)x[0], Number) { IsLog = log, Step = step });

    /// <summary>Adds a <see cref="double"/> that takes only some values, whose order means something.</summary>
    /// <param name="name">What the objective and the result call it.</param>
    /// <param name="values">At least one.</param>
    /// <param name="log">Whether to search it by its order of magnitude.</param>
    public Space WithValues(string name, IReadOnlyList<double> values, bool log = false)
    {
        Require.That(values is [_, ..], "empty", $"at least one number for '{name}'", nameof(values));
        return With(new(name, Between(name, values.Min(), values.Max()), x => x[0], Number)
        {
            IsLog = log,
            Values = [.. values],
        });
    }

    /// <summary>Adds a category. Its options' order means nothing, but the first is the start by default.</summary>
    /// <param name="name">What the objective and the result call it.</param>
    /// <param name="options">At least one, and no two equal.</param>
    public Space WithChoice<T>(string name, IReadOnlyList<T> options)
    {
        Require.That(options is [_, ..], "empty", $"at least one for '{name}'", nameof(options));
        object?[] all = [.. options.Select(option => (object?)option)];
        Require.That(all.Distinct().Count() == all.Length, "repeating one", $"distinct for '{name}'", nameof(options));
        double[] Code(object? option) => [Array.IndexOf(all, option)];
        return With(new(name, new Box(1, 0, all.Length - 1), x => all[(int)x[0]], Code) { Options = all });
    }

    /// <summary>Adds an array of <see cref="double"/> that lies in a set, such as shares that add up to 1.</summary>
    /// <param name="name">What the objective and the result call it.</param>
    /// <param name="set">The points that are allowed.</param>
    /// <param name="step">If given, each entry takes only multiples of this, counted from its lower bound.</param>
    public Space WithVector(string name, ConvexSet set, double? step = null)
    {
        ArgumentNullException.ThrowIfNull(set);
        return With(new(name, set, x => x, value => (value as IEnumerable<double>)?.ToArray()) { Step = step });
    }

    /// <summary>Adds a <see cref="Rule"/> on the parameters so far.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="function">As for a <see cref="Rule"/>.</param>
    /// <param name="atLeast">The least that it may be.</param>
    /// <param name="atMost">The most that it may be.</param>
    public Space WithRule(
        string name, Func<Parameters, double> function, double? atLeast = null, double? atMost = null)
    {
        ArgumentNullException.ThrowIfNull(function);
        return Ruled(new Rule(name, x => function(Read(x[..Dimension]))) { AtLeast = atLeast, AtMost = atMost });
    }

    /// <inheritdoc cref="Rule.That"/>
    public Space WithCondition(string name, Func<Parameters, bool> holds)
    {
        ArgumentNullException.ThrowIfNull(holds);
        return Ruled(Rule.That(name, x => holds(Read(x[..Dimension]))));
    }

    /// <summary>Minimises a function of the parameters. The answer is in <see cref="Solution.Parameters"/>.</summary>
    /// <param name="objective">Runs on several threads only if <see cref="OptimizerOptions.Workers"/> asks.</param>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    /// <exception cref="ArgumentException">An option is out of range, or no point meets the rules.</exception>
    public Solution Minimize(
        Func<Parameters, double> objective, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Optimizer.Minimize(x => objective(Read(x)), Set, Apply(options), cancellation);
    }

    /// <summary>Some options, with the kinds of these parameters and their rules added.</summary>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    public OptimizerOptions Apply(OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        var variables = parameters
            .SelectMany(own => Enumerable.Range(own.First, own.Set.Dimension), (own, index) => (own, index)).ToList();
        IEnumerable<KeyValuePair<int, T>> Given<T>(Func<Parameter, T?> of) =>
            from each in variables where of(each.own) is not null select KeyValuePair.Create(each.index, of(each.own)!);
        return options.Space == this ? options : options with
        {
            LogVariables =
                [.. options.LogVariables, .. variables.Where(each => each.own.IsLog).Select(each => each.index)],
            ChoiceVariables = [.. options.ChoiceVariables, .. Given(own => own.Options).Select(each => each.Key)],
            Steps = options.Steps.ToImmutableDictionary()
                .SetItems(Given(own => own.Step).Select(each => KeyValuePair.Create(each.Key, each.Value!.Value))),
            Values = options.Values.ToImmutableDictionary().SetItems(Given(own => own.Values)),
            Rules = [.. options.Rules, .. rules],
            Space = this,
            Labels = Choices.HashOf(parameters.SelectMany(own => (own.Options ?? []).Select(Text).Prepend(own.Name))),
        };
    }

    /// <summary>The parameters at a point of <see cref="Set"/>.</summary>
    /// <param name="point">That of a call or an answer. It is copied.</param>
    public Parameters Read(ReadOnlySpan<double> point)
    {
        Require.That(point.Length == Dimension, point.Length, "the dimension of the space's set");
        return new(this, [.. point]);
    }

    /// <summary>The point with these parameters, for a start or an <see cref="EarlierCall"/>.</summary>
    /// <param name="values">One for each, by name. An unknown option gives a point outside the set.</param>
    public double[] PointOf(IReadOnlyDictionary<string, object?> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        double[] Entries(Parameter own) =>
            values.TryGetValue(own.Name, out var value) && own.Write(value) is { } x && x.Length == own.Set.Dimension
                ? x
                : throw Numbers.Refusal(nameof(values), $"There is no value of the right kind for '{own.Name}'.");
        return [.. parameters.SelectMany(Entries)];
    }

    internal static string Text(object? value) => value is double[] entries
        ? $"[{string.Join(", ", entries.Select(entry => Text(entry)))}]"
        : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private static Box Between(string name, double lower, double upper) => lower <= upper
        ? new(1, lower, upper)
        : throw Numbers.Refusal(nameof(lower), $"The bounds of '{name}', {lower} and {upper}, must be in order.");

    private static double[]? Number(object? value) =>
        value is double or float or decimal or int or long
            ? [Convert.ToDouble(value, CultureInfo.InvariantCulture)] : null;

    private Space With(Parameter parameter)
    {
        var name = parameter.Name;
        Require.That(!string.IsNullOrWhiteSpace(name), $"'{name}'", "more than white space", nameof(name));
        Require.That(
            !parameters.Exists(other => other.Name == name), $"'{name}'", "one that is not taken", nameof(name));
        return new(parameters.Add(parameter with { First = Dimension }), rules);
    }

    private Space Ruled(Rule rule)
    {
        rule.Validate();
        return new(parameters, rules.Add(rule));
    }

    /// <param name="Name">The user's.</param>
    /// <param name="Set">That of its variables.</param>
    /// <param name="Read">From those to its value.</param>
    /// <param name="Write">And back. Null for a value of another kind.</param>
    internal sealed record Parameter(
        string Name, ConvexSet Set, Func<double[], object?> Read, Func<object?, double[]?> Write)
    {
        public int First { get; init; }

        public bool IsLog { get; init; }

        public double? Step { get; init; }

        public IReadOnlyList<double>? Values { get; init; }

        public object?[]? Options { get; init; }
    }
}
