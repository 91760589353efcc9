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
    // A size is in doubt below this share of what it might be. Sizes within that ratio of each other are tried
    // together, and so are all that lie so many such ratios below.
    private const double DoubtfulShare = 1e-3;
    private const int MostGroups = 5;

    // Nobody means a bound of this size, unless the start shows it.
    private const double Placeholder = 1e15;

    // A size will do if some response has a scale within so many times it. It grows by the second factor at most.
    private const double NearScale = 100, MostGrowth = 1e4;

    // A response follows a power law if its exponents over two steps agree to this share, and are at least the second.
    private const double SameExponent = 0.01, LeastExponent = 0.1;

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
            .Where(doubt => Room(doubt) > 1 / DoubtfulShare).GroupBy(GroupOf).ToList();
        foreach (var probes in groups.Count > 0 ? context.Scheduler.Drain() : [])
            yield return probes;
        foreach (var group in groups)
        {
            // Under noise the bounds are the safer guess, from which a ScaleSearch comes down.
            var takesBounds = context.Noise.Evidence != Noise.None && group.All(doubt => doubt.Ceiling > largest);
            if (takesBounds)
                Enlarge([.. group], doubt => doubt.Ceiling);
            foreach (var probes in takesBounds ? [] : Grow([.. group], seed))
                yield return probes;
        }
    }

    /// <summary>How large a variable might be, in the user's units.</summary>
    private double Ceiling(int i)
    {
        if (domain.IsLog(i) || domain.Lower[i] == domain.Upper[i])
            return 0;
        if (!IsTruncated(i))
            return context.Start[i] == 0 ? 0 : Math.Min(domain.ToUser(i, InitialScale.Usual(domain, i)), 1);
        var range = domain.UserBound(i, isUpper: true) - domain.UserBound(i, isUpper: false);
        return context.Start[i] == 0 && range < Placeholder ? range : Math.Min(range, largest);
    }

    private bool IsTruncated(int i) => domain.IsEdge(i, isUpper: true) || domain.IsEdge(i, isUpper: false);

    private (bool IsZero, int Ratios) GroupOf(Doubt doubt) => (
        context.Start[doubt.Variable] == 0,
        IsTruncated(doubt.Variable) ? (int)Math.Min(Math.Log(Size(doubt), DoubtfulShare), MostGroups) : 0);

    private IEnumerable<Probes> Grow(Doubt[] group, int seed)
    {
        for (var k = 0; k < Repeats && IsIndependent; k++)
            yield return points.Clear().Add(context.Start, seed);
        var first = context.Criterion.Responses(context.StartValue, context.StartOutputs);
        var size = group.Max(Size);
        while (Array.FindAll(group, doubt => Room(doubt) > 1) is [_, ..] left && context.Remaining > 2)
        {
            double[] far = TwoSteps(left), near = [.. far];
            Vec.Blend(context.Start, far, 0.5, near);
            yield return points.Clear().Add(near, seed).Add(far, seed);
            double[] second = Responses(0), third = Responses(1);
            var step = Size(left[0]) / Math.Abs(domain.ToUser(left[0].Variable, context.Start[left[0].Variable]));
            var scale = first.Select((_, j) => IsPowerLaw(step, first[j], second[j], third[j])
                ? double.PositiveInfinity
                : ScaleOf(j, first[j], second[j], third[j])).Min();
            if (points.Values.Contains(double.NaN) || scale <= NearScale)
                break;

            // Where steps show nothing at all, rounding may hide many decades, and noise only a few.
            var blind = IsIndependent ? NearScale : Math.Max(MostGrowth, Math.Sqrt(left.Min(Room)));
            var factor = double.IsFinite(scale) ? Math.Min(scale, MostGrowth) : blind;
            Enlarge(left, doubt => factor * Size(doubt));
        }

        // Starts that stood for zero say nothing by their ratios either.
        if (group.Max(Size) is var found && found > size)
            Enlarge(group, _ => found);
    }

    /// <summary>Such a response is the same at every scale. The step is given as a multiple of the start.</summary>
    private static bool IsPowerLaw(double step, double first, double second, double third)
    {
        var exponent = Math.Log(second / first, 1 + step);
        var farExponent = Math.Log(third / second, (1 + 2 * step) / (1 + step));
        return Math.Abs(exponent) > LeastExponent && Math.Abs(farExponent / exponent - 1) < SameExponent;
    }

    /// <summary>
    /// From a response at the start and after one and two steps: the steps in which it would change by its own size, or
    /// its slope would. It is infinite if nothing shows.
    /// </summary>
    private double ScaleOf(int response, double first, double second, double third)
    {
        var error = Significance.Clear * Math.Max(
            IsIndependent ? context.Noise.LevelOf(response) : 0, NoiseModel.SummationError * Math.Abs(first));
        var (slope, bend) = (Math.Abs(second - first), Math.Abs(third - 2 * second + first));
        if (slope <= error)
            return double.PositiveInfinity;
        return Math.Min(
            first == 0 ? double.PositiveInfinity : Math.Abs(first) / slope,
            bend <= error ? double.PositiveInfinity : slope / bend);
    }

    /// <summary>They lead away from zero, unless a bound is in the way.</summary>
    private double[] TwoSteps(Doubt[] group)
    {
        double[] point = [.. context.Start];
        foreach (var (i, _) in group)
        {
            var step = Math.CopySign(2 * domain.FromUser(i, domain.Sizes[i]), point[i]);
            point[i] += point[i] + step < domain.Lower[i] || point[i] + step > domain.Upper[i] ? -step : step;
        }
        context.Region.Project(point);
        return point;
    }

    private double[] Responses(int call) => context.Criterion.Responses(points.Values[call], points.Outputs(call));

    private double Size(Doubt doubt) => domain.Sizes[doubt.Variable];

    private double Room(Doubt doubt) => doubt.Ceiling / Size(doubt);

    private void Enlarge(Doubt[] group, Func<Doubt, double> size)
    {
        var factors = domain.Enlarge([.. group.Select(each => (each.Variable, Math.Min(size(each), each.Ceiling)))]);
        context.ScalePoints(factors);
        earlier.ScalePoints(factors);
        HasEnlarged = true;
    }

    private sealed record Doubt(int Variable, double Ceiling);
}
