namespace Glissade.Cli.Reports.Page;

/// <summary>The options that runs with the same variables have chosen, and the rules at their answers.</summary>
internal static class ChoicesSection
{
    private const int MostOptions = 30;

    public static Html? Of(RunView[] runs) => runs[0].Info is { Extent.Labels: { } labels } info
        ? Html.Of($"""
            <h2>Choices</h2>
            <div class="scroll"><table>
            <tr><th>Choice</th>{runs.Select(Heading)}<th>Options</th></tr>
            {labels.Select((options, k) => Row(runs, info.Extent.Numbers + k, options))}
            </table></div>
            """)
        : null;

    public static Html? Rules(RunView run) => run.Answer is { X: var x } && run.Info.ToRules() is [_, ..] rules
        ? Html.Of($"""
            <h2>{run.Prefix}Rules</h2>
            <div class="scroll"><table>
            <tr><th>Rule</th><th class="n">At the answer</th><th>Limit</th><th>State</th></tr>
            {rules.Select(rule => Row(rule, x))}
            </table></div>
            """)
        : null;

    private static Html Heading(RunView run) =>
        $"<th>{(run.IsOneOfSeveral ? Chart.Key(run.Colour, run.Name) : Html.Of($"Chosen"))}</th>";

    private static Html Row(RunView[] runs, int i, string[] options)
    {
        var chosen = runs.Select(run => Phrases.Variables(run.Answer!.X, run.Info.Extent)(i));
        var all = string.Join(" · ", options.Take(MostOptions)) + (options.Length > MostOptions ? " ..." : "");
        return $"""
            <tr><td class="name">{runs[0].Info.Names[i]}</td>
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
