using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>How to run the user's program.</summary>
/// <param name="Arguments">The program and its arguments, as the file gives them.</param>
internal abstract record ObjectiveSpec(IReadOnlyList<string> Arguments)
{
    /// <summary>The longest that one call may take.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>A program and its arguments, to run once before the first call.</summary>
    public IReadOnlyList<string>? Build { get; init; }

    public Returns Returns { get; init; }

    /// <summary>What each call gives beside its value.</summary>
    public IReadOnlyList<OutputSpec> Outputs { get; init; } = [];

    /// <summary>The variables that are written without a decimal point.</summary>
    public IReadOnlySet<int> Whole { get; init; } = new HashSet<int>();

    /// <summary>The last variables of a point, which the program gets as text.</summary>
    public IReadOnlyList<NamedChoice> Choices { get; init; } = [];
}

/// <summary>What a call gives. In lower case, each is a key of a worker's reply.</summary>
internal enum Returns { Value, Residuals, Predictions }

/// <summary>No program: a person makes the calls.</summary>
internal sealed record HandSpec() : ObjectiveSpec(Arguments: []);

/// <summary>A program that stays running, and answers a line of JSON with another.</summary>
internal sealed record WorkerSpec(IReadOnlyList<string> Arguments, TimeSpan? StartupTimeout = null)
    : ObjectiveSpec(Arguments);

/// <summary>A program that is started for each call, and prints the value.</summary>
internal sealed record CommandSpec(
    IReadOnlyList<string> Arguments, Placeholders Placeholders, Template? Template, Regex? Pattern)
    : ObjectiveSpec(Arguments)
{
    /// <summary>In a fit, the heading of the numbers that it prints, or their place in a row, counted from 1.</summary>
    public object? Column { get; init; }

    /// <summary>Finds the standard error of the value.</summary>
    public Regex? ErrorPattern { get; init; }

    /// <summary>A file in the call's scratch folder that is read in place of what it prints.</summary>
    public string? ResultFile { get; init; }
}

/// <summary>An input file with placeholders, and its full path.</summary>
internal sealed record Template(string Path, TextFile File);
