using System.Diagnostics;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Reports;

/// <summary>
/// Standard error during a run: one line that is kept up to date on a terminal, and otherwise a plain line now and
/// then. Disposing of it stops those; it can still pass on messages.
/// </summary>
internal sealed class Progress : IDisposable
{
    private const int BarWidth = 16;

    private readonly Lock writing = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly OptimizerOptions options;
    private readonly IReadOnlyList<string> names;
    private readonly Timer timer;
    private readonly long replayed;
    private Solution latest;
    private long calls, failures;
    private readonly HashSet<string> notesShown = [];
    private int drawn;
    private double due = Terminal.IsLive ? 0.5 : 5, firstAnswerAt;

    public Progress(Search search, Problem problem)
    {
        (options, names, latest) = (problem.Options, problem.Names, search.BriefSolution);
        (replayed, calls, failures) = (latest.Evaluations, latest.Evaluations, latest.Failures);
        Update(latest);
        search.Called += (_, _, _, failure) =>
        {
            if (Interlocked.Increment(ref calls) == replayed + 1)
                firstAnswerAt = clock.Elapsed.TotalSeconds;
            if (failure is not null && Interlocked.Increment(ref failures) == 1)
                Warn($"a call failed, and the run goes on without it: {Phrases.OneLine(failure)}");
        };
        timer = new(_ => Tick(), state: null, dueTime: 250, period: 250);
    }

    /// <summary>Leaves out the bar and then whole parts, since half a number would be a wrong one.</summary>
    public static string Fit(string bar, string[] parts, int room) => Enumerable.Range(0, parts.Length + 1)
        .Select(dropped => string.Join(", ", parts[..^dropped]))
        .Prepend($"{bar} {string.Join(", ", parts)}")
        .First(line => line.Length <= room);

    /// <summary>Takes the value to show, and passes on the notes that are new and will not change.</summary>
    public void Update(Solution solution, bool isFinal = false)
    {
        latest = solution;
        foreach (var note in solution.Notes.Except(isFinal ? [] : solution.Findings).Where(notesShown.Add))
            Say($"note: {Wording.Named(note, names)}");
    }

    public void Warn(string warning) => Say($"warning: {warning}");

    public void Say(string message)
    {
        lock (writing)
        {
            Draw("");
            Console.Error.WriteLine(Terminal.Plain(message));
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (writing)
        {
            due = double.PositiveInfinity;
            Draw("");
        }
    }

    private void Tick()
    {
        lock (writing)
        {
            var seconds = clock.Elapsed.TotalSeconds;
            if (seconds < due)
                return;
            if (Terminal.IsLive)
            {
                Draw(Fit(Bar(seconds), Status(seconds), Terminal.Width - 1));
            }
            else
            {
                Console.Error.WriteLine($"{Figures.Duration(seconds)}: {string.Join(", ", Status(seconds))}");
                due = seconds + Math.Clamp(seconds / 2, 5, 600);
            }
        }
    }

    private string[] Status(double seconds)
    {
        var (made, shown) = (Interlocked.Read(ref calls), latest);
        // The first answer also waited for the build and for the program to load.
        var fresh = made - replayed;
        var secondsPerCall = fresh > 1 ? (seconds - firstAnswerAt) / (fresh - 1) : seconds / fresh;
        var toBudget = secondsPerCall * (options.Budget - made);
        var left = Math.Max(Math.Min(options.TimeLimit?.TotalSeconds - seconds ?? toBudget, toBudget), 0);
        string?[] parts =
        [
            $"{made:N0} of {Figures.Count(options.Budget, "call")}",
            double.IsFinite(left) ? $"{Figures.Duration(left)} left" : null,
            double.IsFinite(shown.Value) ? $"value {Figures.Number(shown.Value)}"
                : double.IsFinite(shown.Estimate) ? $"value about {Figures.Number(shown.Estimate, 4)}" : null,
            shown.Outputs.Any(output => output.Feasibility == Feasibility.Broken) ? "limits not met" : null,
            failures > 0 ? $"{failures:N0} failed" : null,
        ];
        return [.. parts.OfType<string>()];
    }

    private string Bar(double seconds)
    {
        var share = Math.Max((double)calls / options.Budget, seconds / options.TimeLimit?.TotalSeconds ?? 0);
        return $"[{new string('#', (int)(BarWidth * Math.Min(share, 1))).PadRight(BarWidth, '.')}]";
    }

    /// <summary>Spaces cover the line before, so that no escape code is needed.</summary>
    private void Draw(string line)
    {
        if (drawn > 0 || line != "")
            Console.Error.Write($"\r{line.PadRight(Math.Min(drawn, Terminal.Width - 1))}\r");
        drawn = line.Length;
    }
}
