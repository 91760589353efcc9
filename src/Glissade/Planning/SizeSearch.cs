using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// A start of 1e-12 may be a capacitance, or stand for zero; and bounds of 1e6 about a start at zero may be meant, or
/// stand for none. Such a variable begins small, and is enlarged until steps of its size show a scale in some response.
/// </summary>
internal sealed class SizeSearch(SolverContext context, EarlierCalls earlier)
{
    // A size is in doubt if it might be so many times larger. Sizes within that ratio of each other are tried together,
    // and so are all that lie so many such ratios below 1.
    private const double DoubtfulRatio = 1e3;
    private const int MostGroups = 5;

    // Nobody means a bound of this size, unless the start shows it.
    private const double Placeholder = 1e15;

    // A size will do if some response has a scale within so many times it. It grows by the second factor at most.
    private const double NearScale = 100, MostGrowth = 1e4;

    // Independent noise is measured by so many more calls, since a size would not grow if noise passed for a change.
    private const int Repeats = 3;

    private readonly Domain domain = context.Domain;
    private readonly Points points = new(context.Domain.Dimension) { IsRepeat = true };
    private readonly double largest = Math.Max(Numbers.Peak(context.Domain.Sizes), 1);

    public bool HasEnlarged { get; private set; }

    private bool IsIndependent => context.Noise.Evidence == Noise.Independent;

    /// <param name="seed">The start's scenario.</param>
    public IEnumerable<Probes> Steps(int seed)
    {
        var groups = Enumerable.Range(0, domain.Dimension).Select(i => new Doubt(i, Ceiling(i)))
            .Where(doubt => Room(doubt) > DoubtfulRatio).GroupBy(GroupOf).ToList();
        foreach (var probes in groups.Count > 0 ? context.Scheduler.Drain() : [])
            yield return probes;
        foreach (var group in groups)
        {
            // Under noise the bounds are the safer guess, from which a ScaleSearch comes down.
            if (context.Noise.Evidence != Noise.None && group.All(doubt => doubt.Ceiling > largest))
            {
                Enlarge([.. group.Where(doubt => domain.HasEdge(doubt.Variable))], doubt => doubt.Ceiling);
                continue;
            }
            foreach (var probes in Grow([.. group], seed))
                yield return probes;
        }
        if (HasEnlarged)
            DropShortSteps();
    }

    /// <summary>Their changes would pass for typical ones, beside which any real change is an outlier.</summary>
    private void DropShortSteps()
    {
        var scale = InitialScale.AtStart(context);
        double Share(double x, int i) =>
            x == context.Start[i] ? 0 : Math.Abs(x - context.Start[i]) / (domain.Upper[i] - domain.Lower[i]) / scale[i];
        bool IsShort(double[] point) => point.Select(Share).Max() is > 0 and <= 1 / DoubtfulRatio;
        context.Ledger.Rewrite(call =>
            call.IsEarlier || call.Point.SequenceEqual(context.Incumbent.Point) || !IsShort(call.Point) ? call : null);
    }

    /// <summary>How large a variable might be, in the user's units.</summary>
    private double Ceiling(int i)
    {
        if (domain.IsLog(i) || domain.Lower[i] == domain.Upper[i])
            return 0;
        var room = domain.HasEdge(i)
            ? domain.UserBound(i, isUpper: true) - domain.UserBound(i, isUpper: false)
            : domain.ToUser(i, InitialScale.Usual(domain, i));
        return domain.StartsAtZero(i) && room < Placeholder ? room : Math.Min(room, largest);
    }

    private (bool IsZero, int Ratios) GroupOf(Doubt doubt) => (
        domain.StartsAtZero(doubt.Variable),
        domain.HasEdge(doubt.Variable) ? (int)Math.Clamp(-Math.Log(Size(doubt), DoubtfulRatio), 0, MostGroups) : 0);

    private IEnumerable<Probes> Grow(Doubt[] group, int seed)
    {
        for (var k = 0; k < Repeats && IsIndependent; k++)
            yield return points.Clear().Add(context.Start, seed);
        var size = group.Max(Size);
        while (Array.FindAll(group, doubt => Room(doubt) > 1) is [_, ..] left && context.Remaining > Ray.MostSteps)
        {
            var ray = new Ray(context, [.. left.Select(doubt => doubt.Variable)]);
            foreach (var probes in ray.Measure(seed))
                yield return probes;
            if (ray.Scale <= NearScale)
                break;

            // Where steps show nothing at all, rounding may hide many decades, and noise only a few.
            var blind = IsIndependent ? NearScale : Math.Max(MostGrowth, Math.Sqrt(left.Min(Room)));
            var factor = double.IsFinite(ray.Scale) ? Math.Min(ray.Scale, MostGrowth) : blind;
            Enlarge(left, doubt => factor * Size(doubt));
        }

        // Starts that stood for zero say nothing by their ratios either.
        if (group.Max(Size) is var found && (found > size || domain.StartsAtZero(group[0].Variable)))
            Enlarge(group, _ => found);
    }

    private double Size(Doubt doubt) => domain.Sizes[doubt.Variable];

    private double Room(Doubt doubt) => doubt.Ceiling / Size(doubt);

    private void Enlarge(Doubt[] group, Func<Doubt, double> size)
    {
        if (group.Length == 0)
            return;
        var factors = domain.Enlarge([.. group.Select(each => (each.Variable, Math.Min(size(each), each.Ceiling)))]);
        context.ScalePoints(factors);
        earlier.ScalePoints(factors);
        HasEnlarged = true;
    }

    private sealed record Doubt(int Variable, double Ceiling);
}
