using Glissade.Recording;
using static Glissade.Reporting.FrontPhrases;

namespace Glissade.Reporting.Page;

/// <summary>A run's front: each pair of objectives, a few members, and how the variables change along it.</summary>
internal static class FrontSection
{
    private const int Blue = 0, Orange = 1, Rows = 7, ChartsShown = 6, MostCharts = 60;

    public static Html? Of(RunView run)
    {
        if (run.Answer is not { Front: [_, _, ..] front } answer)
            return null;
        (string Name, Func<Entry.Member, double> Of, Func<Entry.Member, double?> Error)[] objectives =
        [
            ("value", member => member.Value, member => member.StandardError),
            .. Goals(run.Limits).Select(
                (string, Func<Entry.Member, double>, Func<Entry.Member, double?>) (goal) => (
                    Wording.Excerpt(goal.Output.Name), member => member.Outputs[goal.Index].Value,
                    member => member.Outputs[goal.Index].StandardError)),
        ];
        var pairs = objectives.SelectMany((across, j) => objectives.Skip(j + 1)
            .Select(up => Dots(answer, $"{up.Name} against {across.Name}", across.Name, across.Of, up.Of).ToHtml()));
        static Html Cell(double value, double? error) => $"""<td class="n">{Figure(value, error)}</td>""";
        int[] choices = [.. run.Extent.Choices.Where(i => front.Any(member => member.X[i] != front[0].X[i]))];
        Html Row(Entry.Member member) => $"""
            <tr>{objectives.Select(each => Cell(each.Of(member), each.Error(member)))}
            {choices.Select(Html (i) => $"<td>{Wording.Excerpt(run.Extent.Label(member.X, i)!)}</td>")}
            <td>{(IsAnswer(member, answer) ? "the answer" : null)}</td></tr>
            """;
        return $"""
            <h2>{run.Prefix}The front</h2>
            <p class="aside">It has {Size(front)}. None is better than another in every objective. The orange dot is the
            answer, which balances them.</p>
            <div class="charts">{pairs}</div>
            <div class="scroll"><table>
            <tr>{objectives.Select(Html (each) => $"""<th class="n">{each.Name}</th>""")}
            {choices.Select(Html (i) => $"<th>{Wording.Excerpt(run.Names[i])}</th>")}<th></th></tr>
            {Handful(answer, run.Limits, Rows).Select(Row)}
            </table></div>
            {Variables(run, answer, front)}
            """;
    }

    /// <summary>The numbers that change most come first.</summary>
    private static Html? Variables(RunView run, Entry.Answer answer, Entry.Member[] front)
    {
        var closed = run.Extent.Around([.. front.Select(member => member.X)]);
        Html[] charts =
        [
            .. (from i in run.Extent.NumberIndices
                let change = front.Max(each => closed.Share(each.X, i)) - front.Min(each => closed.Share(each.X, i))
                where change > 0
                orderby change descending
                let chart = Dots(answer, Wording.Excerpt(run.Names[i]), "", each => each.Value, each => each.X[i])
                select (chart with { IsSlice = true }).ToHtml()).OfType<Html>().Take(MostCharts),
        ];
        static Html Grid(Html[] some) => $"""<div class="charts slices">{some}</div>""";
        return charts is [] ? null : Html.Of($"""
            <h2>{run.Prefix}The variables along the front</h2>
            <p class="aside">Each number that changes, against the value.</p>
            {Html.Folded(charts, ChartsShown, Grid, "variable")}
            """);
    }

    private static Chart Dots(
        Entry.Answer answer, string title, string label, Func<Entry.Member, double> across,
        Func<Entry.Member, double> up)
    {
        Series Of(int colour, IEnumerable<Entry.Member> members) =>
            new("", colour, members.Select(member => (across(member), up(member))), IsDotted: true);
        Series[] dots = [Of(Blue, answer.Front!), Of(Orange, answer.Front!.Where(member => IsAnswer(member, answer)))];
        return new(title, label, dots) { IsCounted = false, BeginsAtZero = false };
    }
}
