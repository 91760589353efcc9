using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// How much of each variable's range to search at first. Bounds are often far more generous than the problem, as with
/// 1e6 for "no bound", and then the size of the start says more than they do.
/// </summary>
internal static class InitialScale
{
    // The optimum is expected within so many times the start's size.
    private const double Multiple = 2;

    // A variable that starts near zero tells little, so none gets less than this part of the others' typical share,
    // unless loose bounds would make that larger than any of them.
    private const double LeastPart = 0.2;

    // Bounds are in use from this share on.
    private const double UsedShare = 0.5;

    /// <summary>By the start, or by the sizes that have been found in its place.</summary>
    public static double[] AtStart(SolverContext context) => Of(
        context.Domain, [.. context.Start.Select((x, i) => Math.Max(Math.Abs(x), context.Domain.FoundSize(i)))]);

    /// <summary>Large enough for both the start and another point.</summary>
    public static double[] Covering(SolverContext context, double[] point) =>
        [.. Of(context.Domain, point).Zip(AtStart(context), Math.Max)];

    /// <summary>The size of a coordinate at a typical point of the set.</summary>
    public static double Usual(Domain domain, int i) => Math.Max(Math.Abs(domain.Center[i]), domain.InnerRadius);

    public static double[] Of(Domain domain, ReadOnlySpan<double> point)
    {
        var shares = new double[domain.Dimension];
        var (logarithms, largest) = (default(Moments), 0.0);
        for (var i = 0; i < shares.Length; i++)
        {
            var size = Math.Max(Math.Abs(point[i]), domain.IsWidened(i) ? domain.FromUser(i, domain.Sizes[i]) : 0);
            var usual = Usual(domain, i);
            largest = Math.Max(largest, Math.Abs(domain.ToUser(i, point[i])));
            shares[i] = usual > 0 && !domain.IsLog(i) ? Math.Min(Multiple * size / usual, 1) : 1;
            if (shares[i] > Numbers.Epsilon && domain.Lower[i] < domain.Upper[i] && !domain.IsWidened(i))
                logarithms.Add(Math.Log(shares[i]));
        }

        ShareAmongAlike(domain, shares);

        // The range of a variable that has been given more room says nothing of it.
        var typical = logarithms.Count > 0 ? Math.Exp(logarithms.Mean) : 1;
        double Least(int i) =>
            double.MinNumber(LeastPart * typical, Multiple * largest / domain.ToUser(i, Usual(domain, i)));
        return [.. shares.Select((share, i) => domain.IsWidened(i) ? share
            : share > Numbers.Epsilon ? Math.Max(share, Least(i))
            : typical)];
    }

    /// <summary>
    /// A coordinate that can have either sign may be near zero by chance. So if others have the same bounds, and use
    /// them, it is as large as those are.
    /// </summary>
    private static void ShareAmongAlike(Domain domain, double[] shares)
    {
        var groups = Enumerable.Range(0, shares.Length).Where(i => domain.Lower[i] < 0 && domain.Upper[i] > 0)
            .GroupBy(i => (domain.ToUser(i, domain.Lower[i]), domain.ToUser(i, domain.Upper[i])));
        foreach (var alike in domain.IsTruncated ? [] : groups)
        {
            var largest = alike.Max(i => shares[i]);
            foreach (var i in largest >= UsedShare ? alike : Enumerable.Empty<int>())
                shares[i] = largest;
        }
    }
}
