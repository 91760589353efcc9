using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// Finds a start that meets the rules, before any call. It tries points all over the set and, in turn, around the one
/// that has broken them least. The first few are given to the <see cref="Restorer"/>.
/// </summary>
internal sealed class AllowedStart
{
    // So many points find a part of a thousandth even if the rules have no slope. So many are restored.
    private const int Tries = 20_000, Restored = 200;

    // A set without a quick projection gets so many random points, and then only blends of them.
    private const int DearDraws = 30;

    // A point around another goes at least this share of the way to a random one.
    private const double LeastShare = 1e-4;

    private readonly Domain domain;
    private readonly Rules rules;
    private readonly HashSet<Rule> everMet = [];
    private readonly List<double[]> drawn = [];

    // For each side, the first excess that was seen.
    private readonly double[] sizes;

    private AllowedStart(Domain domain, Rules rules) =>
        (this.domain, this.rules, sizes) = (domain, rules, new double[rules.Sides]);

    /// <summary>Moves a point if it has to. An open set is widened if the rules hold only farther out.</summary>
    /// <returns>What it broke, for a message. Null if nothing.</returns>
    public static string? Find(Domain domain, double[] start, RandomKey random)
    {
        domain.Rules?.Calibrate(start);
        if (domain.Rules is not { } rules || rules.Allow(start))
            return null;
        var search = new AllowedStart(domain, rules);
        var broken = search.Named(rules.Broken(rules.Excesses(start)));
        for (var widenings = 0; !search.TryFrom(start, random[widenings]); widenings++)
        {
            int[] open = [.. Enumerable.Range(0, domain.Dimension).Where(domain.HasEdge)];
            if (open.Length == 0 || domain.Widen(open) is not { } factors)
                throw search.Refusal();
            Vec.Multiply(start, factors, start);
        }
        return broken;
    }

    private bool TryFrom(double[] start, RandomKey random)
    {
        var (restorer, best, least) = (new Restorer(domain, rules), start, double.PositiveInfinity);
        drawn.Clear();
        for (var k = 0; k < Tries; k++)
        {
            double[] point = k == 0 ? [.. start] : k % 2 == 1 ? Around(best, random[k]) : Draw(start, random[k]);
            if (k < Restored)
                restorer.TryRestore(point, holdsWhole: false);
            var violation = Violation(point);
            if (violation <= least)
                (best, least) = (point, violation);
            if (violation > 0)
                continue;
            point.CopyTo(start);
            return true;
        }
        return false;
    }

    private double Violation(double[] point)
    {
        var excesses = rules.Excesses(point);
        int[] broken = [.. rules.Broken(excesses)];
        everMet.UnionWith(Enumerable.Range(0, rules.Sides).Select(rules.RuleOf).Except(broken.Select(rules.RuleOf)));
        foreach (var j in broken.Where(j => !(sizes[j] > 0)))
            sizes[j] = excesses[j];
        return broken.Sum(j => double.MinNumber(excesses[j] / (excesses[j] + sizes[j]), 1));
    }

    private double[] Draw(double[] start, RandomKey random)
    {
        double[] point = [.. start.Select((_, i) => double.Lerp(domain.Lower[i], domain.Upper[i], random[i].Uniform))];
        if (domain.HasCheapProjection || drawn.Count < DearDraws)
        {
            domain.Project(point, point);
            drawn.AddRange(drawn.Count < DearDraws ? [[.. point]] : []);
        }
        else
        {
            double[] Any(int k) => drawn[(int)(random[k].Uniform * drawn.Count)];
            Vec.Blend(Any(-3), Any(-4), random[-5].Uniform, point);
        }
        domain.Lattice?.RoundAtRandom(point, random[-2]);
        domain.Choices.Draw(point, random[-1]);
        return point;
    }

    /// <summary>Another option in some choices, or some share of the way to a random point in some numbers.</summary>
    private double[] Around(double[] center, RandomKey random)
    {
        var (far, point, share) = (Draw(center, random[0]), center.ToArray(), Math.Pow(LeastShare, random[1].Uniform));
        var changed = Enumerable.Range(0, point.Length).Where(i => random[2][i].Uniform < random[3].Uniform).ToList();
        foreach (var i in domain.HasCheapProjection ? changed : Enumerable.Range(0, point.Length))
            point[i] = double.Lerp(center[i], far[i], share);
        if (domain.HasCheapProjection)
            domain.Project(point, point);
        domain.Lattice?.RoundAtRandom(point, random[4]);
        foreach (var i in domain.Choices.All.Select(choice => choice.Variable))
            point[i] = changed.Contains(i) ? far[i] : center[i];
        return point;
    }

    private ArgumentException Refusal()
    {
        var all = Enumerable.Range(0, rules.Sides);
        var never = all.Where(side => !everMet.Contains(rules.RuleOf(side))).ToList();
        var what = never.Count > 0 ? Named(never) : $"{Named(all)} together";
        return Numbers.Refusal(
            nameof(OptimizerOptions.Rules),
            $"No point of the set was found that meets {what}. If you know of one, give it as the start.");
    }

    private string Named(IEnumerable<int> sides)
    {
        string[] names = [.. sides.Select(rules.RuleOf).Distinct().Select(rule => $"'{rule.Name}'")];
        return names is [var only] ? $"the rule {only}" : $"the rules {string.Join(", ", names[..^1])} and {names[^1]}";
    }
}
