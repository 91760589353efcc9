namespace Glissade.Reporting.Page;

/// <summary>The options that runs with the same variables have chosen, and the rules at their answers.</summary>
internal static class ChoicesSection
{
    private const int MostOptions = 30;

    public static Html? Of(RunView[] runs) => runs[0].Extent is { Labels: { } labels, Choices: var choices }
        ? Html.Of($"""
            <h2>Choices</h2>
            <div class="scroll"><table>
            <tr><th>Choice</th>{runs.Select(Heading)}<th>{Others(runs)}</th></tr>
            {labels.Select((options, k) => Row(runs, choices[k], options))}
            </table></div>
            """)
        : null;

    public static Html? Rules(RunView run) => run.Answer is { X: var x } && run.Rules is [_, ..] rules
        ? Html.Of($"""
            <h2>{run.Prefix}Rules</h2>
            <div class="scroll"><table>
            <tr><th>Rule</th><th class="n">At the answer</th><th>Limit</th><th>State</th></tr>
            {rules.Select(rule => Row(rule, x))}
            </table></div>
            """)
        : null;

    private static Explanation? Compared(RunView[] runs) =>
        runs is [{ Explanation: { } own } run] && own.Variables[run.Extent.Choices[0]].Options.Count > 0 ? own : null;

    private static string Others(RunView[] runs) =>
        Compared(runs) is null ? "Options" : "The others, at the best setting tried with each";

    private static Html Heading(RunView run) =>
        $"<th>{(run.IsOneOfSeveral ? Chart.Key(run.Colour, run.Name) : Html.Of($"Chosen"))}</th>";

    private static Html Row(RunView[] runs, int i, string[] options)
    {
        var chosen = runs.Select(run => Phrases.Variables(run.Answer!.X, run.Extent)(i));
        var compared = Compared(runs) is { } explanation
            ? [.. ExplanationPhrases.Options(
                explanation.Variables[i], options, runs[0].Extent.Label(runs[0].Answer!.X, i))]
            : options;
        var all = string.Join(" · ", compared.Take(MostOptions)) + (compared.Length > MostOptions ? " ..." : "");
        return $"""
            <tr><td class="name">{runs[0].Names[i]}</td>
            {chosen.Select(Html (label) => $"""<td class="name"><b>{label}</b></td>""")}<td class="name">{all}</td></tr>
            """;
    }

    private static Html Row(Rule rule, double[] x)
    {
        var (emphasis, state) = RulePhrases.IsBinding(rule, x) ? ("binds", "at its limit") : ("", "met");
        return $"""
            <tr><td class="name">{rule.Name}</td><td class="n">{RulePhrases.Value(rule, x)}</td>
            <td>{RulePhrases.Limit(rule)}</td><td class="{emphasis}">{state}</td></tr>
            """;
    }
}
