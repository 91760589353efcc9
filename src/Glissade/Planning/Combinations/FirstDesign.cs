using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning.Combinations;

/// <summary>The first calls among choices: every option in a random order, with numbers all over the set.</summary>
internal static class FirstDesign
{
    // It takes at most this share of the budget, as the model explores untried options by itself.
    private const double BudgetShare = 0.1;

    /// <param name="leg">The search.</param>
    /// <param name="known">How many combinations have been called already.</param>
    public static List<double[]> Of(Leg leg, int known)
    {
        var choices = leg.Domain.Choices.All;
        var count = (int)Math.Min(choices.Max(choice => choice.Count), BudgetShare * leg.Context.Budget);
        double[] Numbers(int k) => leg.Domain.AffineDimension > 0
            ? RandomStart.Of(leg with { Random = leg.Random[-5][k] }, attempt: 1)
            : [.. leg.Start];
        var points = Enumerable.Range(0, known > count ? 0 : count).Select(Numbers).ToList();
        foreach (var choice in choices)
        {
            var (random, atStart) = (leg.Random[-6][choice.Variable], leg.Start[choice.Variable] - choice.First);
            var options = Enumerable.Range(0, points.Count).SelectMany(round => Enumerable.Range(0, choice.Count)
                .OrderBy(option => (round == 0 && option == atStart, random[round][option].Uniform)));
            foreach (var (point, option) in points.Zip(options))
                point[choice.Variable] = choice.First + option;
        }
        return points.FindAll(point => leg.Region.TryMeetRules(point));
    }
}
