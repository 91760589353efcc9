using Glissade.Recording;

namespace Glissade.Reporting.Page;

/// <summary>A run as a page shows it, whether it comes from a folder or from a solution.</summary>
/// <param name="Title">That of its problem.</param>
/// <param name="Names">One for each variable.</param>
/// <param name="Extent">Their ranges.</param>
/// <param name="Record">How it went.</param>
internal sealed record RunView(string Title, string[] Names, Extent Extent, RunRecord Record)
{
    /// <summary>Empty if it has none.</summary>
    public string Name { get; init; } = "";

    /// <summary>Its place among the page's runs.</summary>
    public int Colour { get; init; }

    public required long Budget { get; init; }

    public IReadOnlyList<Output> Limits { get; init; } = [];

    public IReadOnlyList<Rule> Rules { get; init; } = [];

    public FitOptions? FitOptions { get; init; }

    public Explanation? Explanation { get; init; }

    /// <summary>Where it comes from and how it was run. Empty texts are left out.</summary>
    public (string Label, string Text)[] Settings { get; init; } = [];

    public string? ProblemText { get; init; }

    /// <summary>Where the variables are that a page has no room for.</summary>
    public required string Elsewhere { get; init; }

    public bool IsStudy { get; init; }

    public bool IsRunning { get; init; }

    /// <summary>Whether it shares the page with other runs, and so has to be named wherever it appears.</summary>
    public bool IsOneOfSeveral { get; init; }

    public Entry.Answer? Answer =>
        Record.Answers is [.., var last] && !(IsStudy && last.Value is null) ? last : null;

    /// <summary>At the answer.</summary>
    public MeasuredOutput[] Outputs =>
        [.. (Answer?.Outputs ?? []).Zip(Limits, (measured, output) => measured.For(output))];

    /// <summary>Null unless the run is a fit that has stopped.</summary>
    public FitResult? Fit => Answer?.Fit?.ToResult();

    /// <summary>The word for them.</summary>
    public string Calls => IsStudy ? "trials" : "calls";

    public Goal Goal => Record.Header?.Goal ?? Goal.Minimize;

    public long Failures =>
        Math.Max(Record.Failures.Sum(failure => failure.Count), IsStudy ? 0 : Answer?.Failures ?? 0);

    public string State => IsRunning ? "still running"
        : IsStudy ? Phrases.Stop(Answer?.Stop ?? StopReason.Waiting, hasConverged: false)
        : Record.Stop is { } stop ? Phrases.Stop(stop, Answer?.Converged ?? true)
        : "ended abruptly; it can be resumed";

    public string Label => IsOneOfSeveral ? Name : "";

    public string Prefix => IsOneOfSeveral ? $"{Name}: " : "";

    /// <summary>The answer's value, or else the method's guess of it, against calls or time.</summary>
    public IEnumerable<(double X, double Y)> Values(Func<Entry.Answer, double> across) =>
        Record.Answers.Select(answer => (across(answer), answer.Value ?? answer.Estimate ?? double.NaN));
}
