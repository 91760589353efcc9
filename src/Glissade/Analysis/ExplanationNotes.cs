using Glissade.Explaining;
using static System.FormattableString;

namespace Glissade.Analysis;

/// <summary>Says why figures of an explanation are missing or rough, in one line for each reason.</summary>
internal static class ExplanationNotes
{
    private const int MostNamed = 6;

    private const string Smoothed =
        "Noise can hide a kink or steps: importance, ranges and prices are rough estimates from a smooth model.";

    public static string Nothing(Doubt doubt) => $"No importance, ranges or prices: {Reason(doubt)}.";

    public static IEnumerable<string> Of(Findings found, bool isNoisy) =>
        isNoisy && found.HasFigures ? Missing(found).Prepend(Smoothed) : Missing(found);

    private static IEnumerable<string> Missing(Findings found)
    {
        var (ranges, prices) =
            (found.Ranges.OrderBy(each => each.Key).ToList(), found.Prices?.FindAll(each => !each.Limit.IsTotal) ?? []);
        IEnumerable<(Doubt Doubt, string What)> Grouped(string figure, List<(Doubt Doubt, string Name)> all) =>
            from each in all
            group each.Name by each.Doubt into names
            select (names.Key, names.Count() == all.Count
                && all.Count > 1 ? $"{figure}s" : $"{figure} for {List([.. names])}");
        (Doubt Doubt, string What)[] missing =
        [
            (found.Importance.Doubt, "importance"),
            .. Grouped("range", ranges.ConvertAll(each => (each.Value.Doubt, Variable(each.Key)))),
            .. Grouped("price", prices.ConvertAll(each => (each.Price.Doubt, Name(each.Limit)))),
        ];

        return from each in missing
               where each.Doubt != Doubt.None
               group each.What by each.Doubt into figures
               select $"No {string.Join(", and no ", figures)}: {Reason(figures.Key)}.";
    }

    private static string Variable(int index) => Invariant($"variable {index + 1}");

    private static string Name(BindingLimit limit) => limit.Kind switch
    {
        LimitKind.Bound => $"the bound on {Variable(limit.Index)}",
        LimitKind.Rule => $"the rule {limit.Name}",
        LimitKind.Output => $"the limit on {limit.Name}",
        _ => limit.Name,
    };

    private static string List(string[] names) => string.Join(", ", names.Take(MostNamed))
        + (names.Length > MostNamed ? Invariant($" and {names.Length - MostNamed:N0} more") : "");

    private static string Reason(Doubt doubt) => doubt switch
    {
        Doubt.TooLarge => "the set is too large to follow each variable through it",
        Doubt.TooLargeToFit => "with so many variables, only calls that a converged run has left over can tell",
        Doubt.NoAnswer => "the answer has not been measured",
        Doubt.Tradeoff => "they are for one objective, so turn the other goals into limits to get them",
        Doubt.Broken => "the answer breaks a limit",
        Doubt.NoGain => "a range ends where 1% of the improvement is lost, and none was shown",
        Doubt.Noise => "the calls near the answer are too few for their noise, or no smooth model fits them",
        Doubt.NotSmooth =>
            "it is too small to measure, or the objective is not smooth at the answer, or can still improve",
        Doubt.NoEnd => "there is no bound on one side, and no end was found there",
        Doubt.Level => "the objective is level around the answer",
        Doubt.Cramped => "some variable cannot move alone without breaking a rule, or making the call fail",
        Doubt.Whole => "no small move changes it, as with whole numbers",
        Doubt.Equality => "it is an equality, and no call leaves it",
        Doubt.Tied => "other limits hold the answer in the same place, so none can be eased alone",
        Doubt.NoOptimum => "the objective improves away from it, so the answer is no optimum",
        Doubt.Failing => "calls fail on one side of the answer, and nobody knows just where",
        Doubt.NoisyLoss => "noise rounds off the kinks of this loss, so single calls do not show it",
        _ => "the calls near the answer are too few, or no smooth model fits them",
    };
}
