using Glissade.Numerics;
using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning.RareLosses;

/// <summary>
/// Tests whether a loss is rarer at the run's start, or at random points, than at the answer, by as many calls at each.
/// If it is not, half of the losses at two of these are at the answer. The test is sequential (Wald, 1945). The
/// answer may still be on its way to where the loss is likelier, so a trend across these calls is a yes too.
/// </summary>
internal sealed class ChanceTest(Leg leg, RareLoss loss)
{
    // The alternative is that this share is at the answer.
    private const double AtAnswer = 0.8;

    // It is accepted at these odds, and dropped at the inverse of the second.
    private const double Convincing = 100, Discouraging = 20;

    // That takes at least so many losses at the answer, and gets at most this share of the calls that are left.
    private const int LossesNeeded = 10;
    private const double BudgetShare = 0.7;

    // With so many times fewer losses at the answer than expected, they came from beyond an edge beside it.
    private const double MostShortfall = 5;

    // Where the usual values rise by this share of a loss, the two look alike.
    private const double MostRise = 0.25;

    // A batch has at least so many calls at each of the places.
    private const int Repeats = 6, Places = 3;

    // The chance is fitted again whenever the calls have grown by this factor.
    private const double FitGrowth = 1.2;

    private readonly List<double> atAnswer = [], atStart = [], atRandom = [];
    private readonly List<(double[] Point, bool HasOccurred)> calls = [];
    private bool dependsOnPlace;

    public bool DependsOnVariables => (Odds >= Convincing || dependsOnPlace) && !LooksAlike;

    private double Odds => (OddsAgainst(atStart) + OddsAgainst(atRandom)) / 2;

    private bool LooksAlike => Statistics.Median(atRandom) > loss.Usual + MostRise * loss.Size;

    private bool IsAbsent => (atAnswer.Count(loss.IsIn) + 1) * MostShortfall < loss.Chance * atAnswer.Count;

    /// <summary>The calls that it takes if the loss is much rarer elsewhere.</summary>
    public static double Cost(RareLoss loss) => Places * LossesNeeded / loss.Chance;

    public IEnumerable<Probes> Steps()
    {
        var (part, fitAt) = (leg.Limited((long)(BudgetShare * leg.Remaining)), 0.0);
        while (part.Remaining >= Places * Repeats && Odds is > 1 / Discouraging and < Convincing
            && !LooksAlike && !IsAbsent && !dependsOnPlace)
        {
            var points = new Points(leg.Start.Length);
            var repeats = (int)Math.Clamp(leg.Context.Width / Places ?? 0, Repeats, part.Remaining / Places);
            foreach (var random in Enumerable.Range(atAnswer.Count, repeats).Select(k => leg.Random[k]))
            {
                points.Add(leg.Start, random[0].Seed).Add(leg.Context.Start, random[1].Seed);
                points.Add(RandomStart.Of(leg with { Random = random }, attempt: 1), random[2].Seed);
            }
            yield return points;
            foreach (var values in points.Values.ToArray().Chunk(Places))
            {
                atAnswer.Add(values[0]);
                atStart.Add(values[1]);
                atRandom.Add(values[2]);
            }
            var answered = Enumerable.Range(0, points.Count).Where(i => !double.IsNaN(points.Values[i]));
            calls.AddRange(answered.Select(i => (points[i].ToArray(), loss.IsIn(points.Values[i]))));
            // A loss at the answer itself is what tells chance from a wall that random points have crossed.
            if (calls.Count < fitAt || !atAnswer.Exists(loss.IsIn))
                continue;
            (dependsOnPlace, fitAt) = (new ChanceModel(calls).LogOdds > Math.Log(Convincing), FitGrowth * calls.Count);
        }
    }

    private double OddsAgainst(List<double> others) => Math.Exp(
        atAnswer.Count(loss.IsIn) * Math.Log(2 * AtAnswer) + others.Count(loss.IsIn) * Math.Log(2 * (1 - AtAnswer)));
}
