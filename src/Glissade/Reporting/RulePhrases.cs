namespace Glissade.Reporting;

/// <summary>A rule at a point, in words.</summary>
internal static class RulePhrases
{
    // It is at its limit if a change of the first share in the variables would take it there. The second share shows
    // its slopes.
    private const double Nearness = 1e-5, Step = 1e-6;

    public static string Describe(Rule rule, double[] x) => $"{rule.Name} = {Value(rule, x)} ({Limit(rule)})";

    public static string Value(Rule rule, double[] x) =>
        Figures.Number(IsBinding(rule, x) ? NearestLimit(rule, x) : rule.Function(x));

    public static string Limit(Rule rule) =>
        OutputPhrases.Limit(new Output(rule.Name) { AtLeast = rule.AtLeast, AtMost = rule.AtMost });

    public static bool IsBinding(Rule rule, double[] x)
    {
        var value = rule.Function(x);
        double Change(int i)
        {
            double[] moved = [.. x];
            moved[i] *= 1 - Step;
            return double.MaxNumber(Math.Abs(rule.Function(moved) - value), 0);
        }
        return Math.Abs(value - NearestLimit(rule, x)) <= Nearness / Step * Enumerable.Range(0, x.Length).Sum(Change);
    }

    private static double NearestLimit(Rule rule, double[] x) =>
        new[] { rule.AtLeast, rule.AtMost }.OfType<double>().MinBy(limit => Math.Abs(limit - rule.Function(x)));
}
