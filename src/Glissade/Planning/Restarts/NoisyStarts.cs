using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Under noise, searches from other starts until no valley is likely to be left.</summary>
internal sealed class NoisyStarts(Descents descents, Valleys valleys)
{
    // A descent may take so many times the calls of the first, and none is begun unless one could.
    private const int MostCost = 2;

    // Two ends are then compared in so many scenarios, and must surely differ. Once there are several valleys, so many
    // standard errors are enough to prefer one.
    private const int Scenarios = 5;
    private const double PreferringErrors = 0.5;

    private readonly SolverContext context = descents.Context;
    private Rank claimed;

    /// <summary>Whether another valley has taken the place of the first.</summary>
    public bool HasMovedAnswer { get; private set; }

    /// <param name="share">The leg of the first descent, with the calls that may be spent.</param>
    /// <param name="cost">The calls that it took to settle.</param>
    public IEnumerable<Probes> Within(Leg share, long cost)
    {
        valleys.Visit(known: null, claimed = new(0, context.Estimate), context.Answer).Covers = share.Report.Covers;
        for (var turn = 0; !valleys.AreAllFound && share.Remaining >= (turn == 0 ? MostCost : 1) * cost; turn++)
        {
            var leg = descents.NextLeg().Limited(MostCost * cost) with { BestElsewhere = claimed };
            leg = leg with { Start = RandomStart.Of(leg, turn), StartValue = double.PositiveInfinity };
            foreach (var probes in leg.Within(descents.Searcher(leg))
                .TakeWhile(_ => !leg.Report.HasSettled && valleys.Approached(leg) is null))
                yield return probes;
            if (valleys.Approached(leg) is var known && (known is not null || !leg.Report.HasGained))
            {
                (known ?? valleys.All[0]).Visits++;
                continue;
            }
            foreach (var probes in Compare(leg))
                yield return probes;
        }
    }

    /// <summary>Two valleys have a ridge between them. A search that merely stopped short has none.</summary>
    private IEnumerable<Probes> Compare(Leg trial)
    {
        double[] end = [.. trial.Report.Answer], middle = [.. end];
        Vec.Blend(context.Answer, end, 0.5, middle);
        var comparer = new Comparer(context, trial.Random[-8]);
        var (own, other, ridge) = (comparer.At(context.Answer), comparer.At(end), comparer.At(middle));
        foreach (var probes in comparer.Measure(Scenarios, own, other, ridge))
            yield return probes;
        var isApart = own.Beats(ridge, Significance.Sure) && other.Beats(ridge, Significance.Sure);
        if (isApart)
            valleys.Visit(known: null, new(0, trial.Report.Estimate), end).Covers = trial.Report.Covers;
        else
            valleys.All[0].Visits++;
        if (!other.Beats(own, valleys.All.Count > 1 ? PreferringErrors : Significance.Sure)
            || !(other.Violation <= own.Violation))
            yield break;
        (claimed, HasMovedAnswer) = (new(0, trial.Report.Estimate), true);
        context.Advance(end, trial.Report.Estimate);
    }
}
