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

    // A variable that starts near zero tells little, so none gets less than this part of the others' typical share.
    private const double LeastPart = 0.2;

    public static double[] Of(Domain domain, ReadOnlySpan<double> start)
    {
        var shares = new double[domain.Dimension];
        Moments logarithms = default;
        for (var i = 0; i < shares.Length; i++)
        {
            var usual = Math.Max(Math.Abs(domain.Center[i]), domain.InnerRadius);
            shares[i] = usual > 0 && !domain.IsLog(i) ? Math.Min(Multiple * Math.Abs(start[i]) / usual, 1) : 1;
            if (shares[i] > Numbers.Epsilon && domain.Lower[i] < domain.Upper[i])
                logarithms.Add(Math.Log(shares[i]));
        }
        var typical = logarithms.Count > 0 ? Math.Exp(logarithms.Mean) : 1;
        return Array.ConvertAll(
            shares, share => share > Numbers.Epsilon ? Math.Max(share, LeastPart * typical) : typical);
    }
}
