using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Minimises a cheap function over the set and all combinations, by random changes of one option or of some numbers.
/// Every point that it returns may be called.
/// </summary>
/// <param name="leg">The search.</param>
/// <param name="features">They say which variables can move, and how far.</param>
/// <param name="known">Points to move towards where it is dear to move freely, or null to do that at any cost.</param>
internal sealed class HillClimb(Leg leg, Features features, Func<IReadOnlyList<double[]>>? known)
{
    // A change of numbers is between these shares of their extents.
    private const double LeastStep = 0.01, MostStep = 0.6;

    // A climb restores at most so many points to the rules, as each takes many evaluations of them.
    private const int MostRestorations = 2;

    private readonly Domain domain = leg.Domain;

    /// <summary>Many numbers, or a dear projection, leave only blends of known points.</summary>
    private bool MovesNumbers =>
        known is null || (domain.HasCheapProjection && !features.AreSums);

    /// <param name="start">A point that may be called.</param>
    /// <param name="rank">The function.</param>
    /// <param name="steps">How many changes to try.</param>
    /// <param name="random">Gives them.</param>
    public (double[] Point, Rank Rank) From(double[] start, Func<double[], Rank> rank, int steps, RandomKey random)
    {
        var (best, least, restorations) = (start, rank(start), 0);
        for (var k = 0; k < steps; k++)
        {
            var point = Changed(best, random[k]);
            var own = point.SequenceEqual(best) ? least : rank(point);
            if (own.Beats(least) && domain.Rules?.Allow(point) == false)
                own = restorations++ < MostRestorations && leg.Region.TryMeetRules(point) ? rank(point) : Rank.Worst;
            if (own.Beats(least))
                (best, least) = (point, own);
        }
        return (best, least);
    }

    /// <summary>Any combination, with numbers within their extents about a point. It may break a rule.</summary>
    public double[] Draw(double[] around, RandomKey random)
    {
        double[] point = [.. around];
        foreach (var i in MovesNumbers ? features.Free : [])
        {
            var least = Math.Max(around[i] - features.Extents[i], domain.Lower[i]);
            var most = Math.Min(around[i] + features.Extents[i], domain.Upper[i]);
            point[i] = double.Lerp(least, most, random[i].Uniform);
        }
        if (MovesNumbers)
            domain.Project(point, point);
        domain.Lattice?.Round(point);
        domain.Choices.Draw(point, random[-1]);
        return point;
    }

    /// <summary>A point with another option, or with some numbers moved. It may break a rule.</summary>
    public double[] Changed(double[] from, RandomKey random)
    {
        double[] point = [.. from];
        var which = (int)(random.Uniform * features.Count) - features.Numbers;
        if (which >= 0)
        {
            var choice = features.Choices[which];
            var others = choice with { Count = choice.Count - 1 };
            var option = others.Draw(random[0].Uniform);
            point[choice.Variable] = option < from[choice.Variable] ? option : option + 1;
            return point;
        }
        if (MovesNumbers)
            Move(point, features.Free[which + features.Numbers], random);
        else if (known!() is var others)
            Vec.Blend(from, others[(int)(random[0].Uniform * others.Count)], random[1].Uniform, point);
        return domain.Snap(point, from);
    }

    /// <summary>One variable, or half of the time all.</summary>
    private void Move(double[] point, int variable, RandomKey random)
    {
        var (share, draws) = (LeastStep * Math.Pow(MostStep / LeastStep, random[0].Uniform), new double[point.Length]);
        random[1].FillGaussian(draws);
        foreach (var i in random[2].Uniform < 0.5 ? [variable] : features.Free)
        {
            var least = i == variable && domain.LevelsOf(i) is not null ? domain.Lattice!.Spacing(point, i) : 0;
            point[i] += draws[i] * Math.Max(share * features.Extents[i], least);
        }
        domain.Project(point, point);
    }
}
