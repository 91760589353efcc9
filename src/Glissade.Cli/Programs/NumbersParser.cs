using System.Text.RegularExpressions;
using Glissade.Cli.Problems;
using Glissade.Solving;

namespace Glissade.Cli.Programs;

/// <summary>Collects the residuals or predictions that a command prints. The first fault fails the call.</summary>
internal abstract partial class NumbersParser : IResultParser
{
    private readonly List<double> numbers = [];
    private string? fault;

    /// <summary>The failure if there is no number at all.</summary>
    protected abstract string Absence { get; }

    protected bool HasNumbers => numbers.Count > 0;

    public static NumbersParser For(CommandSpec spec, string place) => spec.Pattern is { } pattern
        ? new Matches(pattern, place)
        : new ColumnParser(spec.Column, place);

    public void Add(ReadOnlySpan<byte> bytes)
    {
        // A progress bar overwrites its line.
        if (fault is null)
            Read(OutputParser.Text(bytes).Split('\r')[^1]);
    }

    public Outcome Finish() =>
        fault is null && HasNumbers ? Outcome.OfFit([.. numbers]) : Outcome.Failed(fault ?? Absence);

    protected abstract void Read(string line);

    protected void Fail(string how) => fault ??= how;

    /// <summary>NaN keeps its place, since the observation there may be missing.</summary>
    protected void Take(string text)
    {
        if (numbers.Count == FitCriterion.MostResiduals)
            Fail($"printed more than the limit of {FitCriterion.MostResiduals:N0} numbers");
        else if ((NumberText.Read(text) ?? (NotFinite().IsMatch(text) ? double.NaN : null)) is { } number)
            numbers.Add(number);
        else
            Fail($"printed \"{Wording.Excerpt(text)}\" as number {numbers.Count + 1}, which {OutputParser.Flaw(text)}");
    }

    [GeneratedRegex(@"^\s*[-+]?(nan(\(\w*\))?|inf(inity)?|na)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex NotFinite();

    /// <summary>Each match within a line gives one number.</summary>
    private sealed class Matches(Regex pattern, string place) : NumbersParser
    {
        protected override string Absence => $"printed no line that matches '{pattern}' {place}";

        protected override void Read(string line)
        {
            try
            {
                for (var match = pattern.Match(line); match.Success && fault is null; match = match.NextMatch())
                    Take(OutputParser.NumberIn(match, line));
            }
            catch (RegexMatchTimeoutException)
            {
                Fail(OutputParser.TooSlow(pattern));
            }
        }
    }
}
