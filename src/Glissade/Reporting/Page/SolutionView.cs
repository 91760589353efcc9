using Glissade.Sets;

namespace Glissade.Reporting.Page;

/// <summary>A solution of the library, as a page shows a run.</summary>
internal static class SolutionView
{
    /// <param name="solution">It has its evidence.</param>
    /// <param name="title">That of the problem.</param>
    /// <param name="names">One for each variable, if they are given.</param>
    /// <param name="labels">Likewise, the options of each choice.</param>
    public static RunView Of(Solution solution, string title, IReadOnlyList<string>? names, string[][]? labels = null)
    {
        var (options, context) = (solution.Evidence!.Options, solution.Evidence.ContextFor(solution));
        var choices = context.Domain.Choices.All.OrderBy(choice => choice.Variable);
        var extent = Extent.Of(context, labels ?? choices.Select(choice => LabelsOf(choice, solution.Space)));
        var omitted = solution.History.Omitted;
        return new(title, [.. names ?? NamesOf(solution)], extent, RunRecord.Of(Retrospect.Of(solution)))
        {
            Budget = options.Budget,
            Limits = options.Outputs,
            Rules = options.Rules,
            FitOptions = options.Fit,
            Explanation = solution.Explanation,
            Settings = [("History", omitted > 0 ? $"The charts leave out {Figures.Count(omitted, "call")}." : "")],
            Elsewhere = "the result",
            IsStudy = solution.Trials is not null,
        };
    }

    private static IEnumerable<string> NamesOf(Solution solution) => solution.Space?.All.SelectMany(parameter =>
        Enumerable.Range(0, parameter.Set.Dimension)
            .Select(k => parameter.Set.Dimension == 1 ? parameter.Name : $"{parameter.Name}[{k}]"))
        ?? solution.X.Select((_, i) => $"x{i + 1}");

    private static string[] LabelsOf(Choice choice, Space? space) =>
    [
        .. (space?.All.FirstOrDefault(parameter => parameter.First == choice.Variable)?.Options
            ?? Enumerable.Range(0, choice.Count).Select(object? (k) => choice.First + k)).Select(Space.Text),
    ];
}
