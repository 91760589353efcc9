using System.Globalization;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>Reads arithmetic on the variables, by recursive descent. Nothing else can be written in it.</summary>
internal sealed partial class Formula
{
    private static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["cbrt"] = Math.Cbrt,
        ["exp"] = Math.Exp,
        ["ln"] = Math.Log,
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["round"] = x => Math.Round(x, MidpointRounding.AwayFromZero),
    };

    // With the most arguments, of which each takes at least two.
    private static readonly Dictionary<string, (Func<double, double, double> Of, int Most)> Binary = new()
    {
        ["min"] = (Math.Min, int.MaxValue),
        ["max"] = (Math.Max, int.MaxValue),
        ["hypot"] = (double.Hypot, int.MaxValue),
        ["pow"] = (Math.Pow, 2),
        ["atan2"] = (Math.Atan2, 2),
    };

    private readonly IReadOnlyList<string> numbers, choices;
    private readonly string text;
    private Match token;
    private int depth;

    private Formula(string text, IReadOnlyList<string> numbers, IReadOnlyList<string> choices) =>
        (this.text, this.numbers, this.choices, token) = (text, numbers, choices, Tokens().Match(text));

    private delegate double Term(ReadOnlySpan<double> x);

    /// <exception cref="FormatException">Says what is wrong, and at which character.</exception>
    public static Func<ReadOnlySpan<double>, double> Parse(
        string text, IReadOnlyList<string> numbers, IReadOnlyList<string> choices)
    {
        var parser = new Formula(text, numbers, choices);
        var whole = parser.Sum();
        return parser.token.Success ? throw parser.Unexpected("an operator") : whole.Invoke;
    }

    /// <summary>A loop and not a tree, so that a sum of any length needs no stack.</summary>
    private static Term Fold(Term first, List<(Func<double, double, double> Of, Term Next)> rest) =>
        rest.Count == 0 ? first : x =>
        {
            var result = first(x);
            foreach (var (of, next) in rest)
                result = of(result, next(x));
            return result;
        };

    private Term Sum() => Chain(Product, ("+", (a, b) => a + b), ("-", (a, b) => a - b));

    private Term Product() => Chain(Signed, ("*", (a, b) => a * b), ("/", (a, b) => a / b));

    private Term Chain(Func<Term> operand, params (string Symbol, Func<double, double, double> Of)[] operators)
    {
        var first = operand();
        List<(Func<double, double, double>, Term)> rest = [];
        while (Array.Find(operators, each => Take(each.Symbol)).Of is { } of)
            rest.Add((of, operand()));
        return Fold(first, rest);
    }

    /// <summary>As in mathematics, -a^2 is -(a^2), and a^b^c is a^(b^c).</summary>
    private Term Signed()
    {
        if (++depth > Limits.FormulaNesting)
            throw Fault(token, $"it is nested more than {Limits.FormulaNesting} deep");
        var term = Take("+") ? Signed() : Take("-") ? Negated(Signed()) : Power();
        depth--;
        return term;

        static Term Negated(Term inner) => x => -inner(x);
    }

    private Term Power() =>
        Operand() is var lower && (Take("^") || Take("**")) ? Fold(lower, [(Math.Pow, Signed())]) : lower;

    private Term Operand()
    {
        var own = token;
        if (Take("("))
            return Sum() is var inner && Take(")") ? inner : throw Unexpected("')'");
        if (!own.Groups["number"].Success && !own.Groups["name"].Success)
            throw Unexpected("a number, a name or '('");
        token = token.NextMatch();
        if (own.Groups["name"] is { Success: true, Value: var name })
            return Take("(") ? Call(own) : Named(own, name);
        var value = double.Parse(own.ValueSpan, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? _ => value : throw Fault(own, "the number is too large");
    }

    private Term Named(Match at, string name)
    {
        if (numbers.Index().FirstOrDefault(each => each.Item == name) is (var index, not null))
            return x => x[index];
        if (name == "pi" && !choices.Contains(name))
            return _ => Math.PI;
        var nearest = Wording.Nearest(name, numbers.DefaultIfEmpty("pi"));
        throw Fault(at, choices.Contains(name) ? $"'{name}' is a choice, and so no number"
            : Unary.ContainsKey(name) || Binary.ContainsKey(name) ? $"the function '{name}' needs brackets"
            : $"there is no variable '{Wording.Excerpt(name)}'; the nearest is "
                + (Tokens().Match(nearest) is { Groups: var parts } && parts["name"].Value == nearest
                    ? $"'{nearest}'"
                    : $"written {{{nearest}}}"));
    }

    private Term Call(Match at)
    {
        var name = at.Value;
        if (!Unary.ContainsKey(name) && !Binary.ContainsKey(name))
        {
            var nearest = Wording.Nearest(name, Unary.Keys.Concat(Binary.Keys));
            throw Fault(at, $"there is no function '{Wording.Excerpt(name)}'; the nearest is '{nearest}'");
        }
        List<Term> arguments = [Sum()];
        while (Take(","))
            arguments.Add(Sum());
        if (!Take(")"))
            throw Unexpected("')'");
        var first = arguments[0];
        if (Unary.TryGetValue(name, out var function))
            return arguments.Count == 1 ? x => function(first(x)) : throw Fault(at, $"'{name}' takes one argument");
        var (of, most) = Binary[name];
        return arguments.Count >= 2 && arguments.Count <= most
            ? Fold(first, [.. arguments.Skip(1).Select(next => (of, next))])
            : throw Fault(at, $"'{name}' takes two arguments{(most > 2 ? " or more" : "")}");
    }

    private bool Take(string symbol)
    {
        var isThere = token.Value == symbol;
        token = isThere ? token.NextMatch() : token;
        return isThere;
    }

    private FormatException Unexpected(string wanted) => Fault(token, token.Value switch
    {
        "" => $"it ends where it needs {wanted}",
        "<" or ">" or "=" or "≤" or "≥" => "a formula has no comparison: give its limit as at_most or at_least",
        "," => $"it has ',' where it needs {wanted}; a number has a decimal point",
        var found => $"it has '{Wording.Excerpt(found)}' where it needs {wanted}",
    });

    private FormatException Fault(Match at, string fault) =>
        new($"at character {(at.Success ? at.Index : text.Length) + 1}: {fault}.");

    // Any name can be written in braces.
    [GeneratedRegex(
        @"(?<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?<name>[\p{L}_][\w.]*)|\{(?<name>[^}]+)\}|\*\*|\S",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Tokens();
}
