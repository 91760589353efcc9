using Glissade.Reporting.Page;

namespace Glissade.Native;

/// <summary>The answer of a run at one time, which outlasts the run, for its history and its report.</summary>
internal sealed class KeptSolution(Solution solution) : OpenRun
{
    public override Solution Solution => solution;

    /// <summary>Without its variables if nothing is known of any, since they may be a million.</summary>
    public Explanation Explanation => solution.Explanation is var whole && whole.Variables.Any(each => !each.IsBlank)
        ? whole
        : new() { Limits = whole.Limits, Notes = whole.Notes };

    /// <summary>Writes a row for each call: its number, seed, value, standard error, outputs and point.</summary>
    public unsafe HistoryTexts WriteHistory(nint address)
    {
        var next = (double*)address;
        Dictionary<int, string> failures = [];
        foreach (var (index, call) in solution.History.Index())
        {
            double[] row =
                [call.Number, call.Seed, call.Value, call.StandardError ?? double.NaN, .. call.Outputs, .. call.X];
            row.CopyTo(new Span<double>(next, row.Length));
            next += row.Length;
            if (call.Failure is not null)
                failures[index] = call.Failure;
        }
        return new(solution.History.Omitted, failures);
    }

    public string Report(ReportSpec spec) =>
        ReportPage.Of(() => [SolutionView.Of(solution, spec.Title, spec.Names, spec.Labels)]);
}

/// <summary>How many calls a history leaves out, and what went wrong in those that failed, by their rows.</summary>
internal sealed record HistoryTexts(long Omitted, Dictionary<int, string> Failures);

/// <summary>What a page calls the problem, its variables, and the options of each choice.</summary>
internal sealed record ReportSpec(string Title, string[] Names, string[][] Labels);
