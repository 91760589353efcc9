using Glissade.Methods.LocalModel;
using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Methods.Restarts;

/// <summary>
/// Looks for other valleys of a noisy objective, if the first search settles with most of the budget left. Averaging in
/// one valley gains ever less, so a share of those calls is better spent on short searches from other starts.
/// </summary>
internal sealed class NoisyMultistart(Leg first)
{
    // Other starts get at most this share of what is left, and only if that pays for so many searches like the first.
    private const double BudgetShare = 0.55, FewestSearches = 2;

    // Each may take so many times the first search's calls, and has returned once within so many of its radii.
    private const double MostCost = 2, ReturnRadii = 1.5;

    // They end after so many in a row, for each valley that is known, have found no other.
    private const int MostFruitless = 3;

    // Two answers are compared in so many shared scenarios, and differ at so many standard errors. Once there are
    // several valleys, the second number is enough to prefer one.
    private const int Pairs = 5;
    private const double Significant = 2.5, Preferred = 0.5;

    // And then one that its model puts so many deviations above the best is not worth the comparison.
    private const double ClearlyWorse = 3;

    // The search goes on in a better valley at this share of the first scale.
    private const double LaterScale = 0.4;

    private readonly SolverContext context = first.Context;
    private RegressionSearch best = new(first);
    private int valleys = 1, fruitless;

    public IEnumerable<Probes> Steps()
    {
        var (search, began) = (best, context.Evaluations);
        using var steps = search.Steps().GetEnumerator();
        while (!search.HasSettled && steps.MoveNext())
            yield return steps.Current;

        var (cost, share) = (context.Evaluations - began, first.Limited((long)(BudgetShare * first.Remaining)));
        var isWorthwhile = share.Remaining >= FewestSearches * cost && context.Limits.Count == 0;
        for (var k = 0; isWorthwhile && fruitless < MostFruitless * valleys && share.Remaining >= cost; k++)
        {
            var leg = context.NextLeg().Limited((long)(MostCost * cost)) with { Rival = best.Value };
            var start = RandomStart.Of(leg, k);
            foreach (var probes in Try(leg with { Start = start, StartValue = double.PositiveInfinity }))
                yield return probes;
        }

        while (best == search && steps.MoveNext())
            yield return steps.Current;
        var last = context.NextLeg() with { Scale = Array.ConvertAll(first.Scale, scale => LaterScale * scale) };
        foreach (var probes in new RegressionSearch(last).Steps())
            yield return probes;
    }

    private IEnumerable<Probes> Try(Leg leg)
    {
        var other = new RegressionSearch(leg);
        bool HasReturned() => Vec.Norm(best.Region.ToLocal(other.Answer)) < ReturnRadii;
        foreach (var probes in leg.Within(other.Steps()).TakeWhile(_ => !other.HasSettled && !HasReturned()))
            yield return probes;
        fruitless++;
        if (HasReturned() || !other.HasGained)
            yield break;

        if (valleys > 1 && other.Value > best.Value + ClearlyWorse * best.Deviation)
        {
            fruitless = 0;
            yield break;
        }
        var pairs = new PairedCalls(leg.Domain.Dimension);
        yield return pairs.Of(best.Answer, other.Answer, Pairs, leg.Random[-8]);
        var gain = Moments.Of(pairs.Differences);

        // Two valleys have a ridge between them. A search that merely stopped short has none.
        Vec.Blend(best.Answer, other.Answer, 0.5, pairs.First);
        yield return pairs.Take(2 * Pairs, leg.Random[-7]);
        var rise = Moments.Of(pairs.Differences);
        if (rise.Mean - Math.Max(gain.Mean, 0) > Significant * rise.StandardError)
        {
            (fruitless, valleys) = (0, valleys + 1);
            context.Note(NoteTopic.Valleys, "There may be several valleys: searches from different starts settled at "
                + Invariant($"{valleys} places, and the answer is at the best."));
        }
        if (!(gain.Mean > (valleys > 1 ? Preferred : Significant) * gain.StandardError))
            yield break;
        best = other;
        context.Advance(best.Answer, best.Value);
    }
}
