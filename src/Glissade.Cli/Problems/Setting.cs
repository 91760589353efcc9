using System.Globalization;
using System.Text.Json;

namespace Glissade.Cli.Problems;

/// <summary>A value that a user wrote, with its location for error messages.</summary>
/// <param name="File">The file, as the user would name it.</param>
/// <param name="Line">The line, counted from 1.</param>
/// <param name="Key">Its name in messages, such as <c>set.upper</c>.</param>
/// <param name="Value">A long, double, bool, string, list of settings or section; anything else is a date.</param>
internal sealed record Setting(string File, int Line, string Key, object Value)
{
    /// <summary>A fraction or an infinity, as it was written.</summary>
    public string? Spelling { get; init; }

    public bool IsList => Value is List<Setting>;

    /// <summary>An empty cell of a table.</summary>
    public bool IsBlank => Value is "";

    public string Text() => Value as string ?? throw MustBe("text in quotes");

    public bool Boolean() => Value as bool? ?? throw MustBe("true or false");

    public Section Section() => Value as Section ?? throw MustBe("a table");

    public IReadOnlyList<Setting> List(string of) => Value as List<Setting> ?? throw MustBe($"a list of {of}");

    /// <summary>A finite number, or else the one infinity that means "no bound".</summary>
    public double Number(double unbounded = 0) => Value switch
    {
        long whole => whole,
        double real when double.IsFinite(real) || real == unbounded => real,
        double => throw MustBe("a finite number"),
        string => throw MustBe("a number, without quotes"),
        _ => throw MustBe("a number"),
    };

    public long Whole(long least, long most = long.MaxValue) => Value switch
    {
        long whole when whole >= least && whole <= most => whole,
        // 2e3 and 2000.0 are whole numbers, but 2.000 is two thousand to some and two to others.
        double when Spelling?.EndsWith(".000", StringComparison.Ordinal) == true =>
            throw MustBe("a whole number, without a point"),
        double real when double.IsInteger(real) && real >= least && real <= most => (long)real,
        _ => throw MustBe(Limits.WholeRule(least, most)),
    };

    public int Count() => (int)Whole(1, Limits.Variables);

    public TimeSpan Seconds() =>
        (Value is long or double ? Limits.Duration(Number()) : null) ?? throw MustBe(Limits.SecondsRule);

    /// <summary>A list with one number a variable.</summary>
    public double[] Numbers(int count, double unbounded = 0)
    {
        var items = List("numbers");
        if (items.Count != count)
            throw Error($"{Key} has {items.Count} numbers, but must have {count}, one for each variable.");
        return [.. items.Select(item => item.Number(unbounded))];
    }

    /// <summary>One number for all the variables, or a list with one each.</summary>
    public double[] Broadcast(int count, double unbounded = 0) =>
        IsList ? Numbers(count, unbounded) : [.. Enumerable.Repeat(Number(unbounded), count)];

    public string Choice(params IReadOnlyList<string> choices) =>
        choices.FirstOrDefault(choice => choice.Equals(Value as string, StringComparison.OrdinalIgnoreCase))
        ?? throw MustBe(Wording.OneOf(choices.Select(choice => $"\"{choice}\"")));

    /// <summary>A member of an enumeration, written as in "sphere-central".</summary>
    public T Choice<T>() where T : struct, Enum
    {
        string[] names = [.. Enum.GetNames<T>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];
        return Enum.GetValues<T>()[Array.IndexOf(names, Choice(names))];
    }

    public InputException MustBe(string rule) => Error($"{Key} is {this}, but must be {rule}.");

    public InputException Error(string message) => new(File, Line, message);

    public override string ToString() => Value switch
    {
        string text => $"\"{Wording.Excerpt(text)}\"",
        bool truth => truth ? "true" : "false",
        _ when Spelling is not null => Wording.Excerpt(Spelling),
        long or double => string.Create(CultureInfo.InvariantCulture, $"{Value}"),
        List<Setting> { Count: > 6 } items => $"a list of {items.Count}",
        List<Setting> items => $"[{string.Join(", ", items)}]",
        Problems.Section => "a table",
        _ => "a date or time",
    };
}
