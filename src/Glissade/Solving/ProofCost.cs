using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>How many fresh calls it will take to show that a noisy run's answer meets its limits.</summary>
internal sealed class ProofCost(Domain domain, Criterion criterion, NoiseModel noise)
{
    // The room that a proof needs inside a limit is a loss of first order, and falls only as the root of its calls. So
    // a limit that binds is worth this share of all calls, up to a number that leaves a thirtieth of the noise.
    private const double MostShare = 0.4;
    private const int MostCalls = 20_000;

    // Beyond so many variables the search itself is the larger loss, and the share falls as the root of their number.
    private const double FewVariables = 10;

    // Whole numbers leave room of their own, and their search has measured it.
    private const double WholeShare = 0.12;

    // A limit that does not bind gets the calls that put it so many standard errors away.
    private const double ClearErrors = 10;

    // An exact output takes one call to measure, so this pays for so many steps back inside its limit.
    private const int MostForExact = 4;

    // The moments rest on the last sixth of the calls or so.
    private const double FadingRate = 6;

    private readonly (double Mean, double Deviation, bool HasFraction)[] excesses =
        new (double, double, bool)[criterion.LimitCount];

    private long count;

    public double Share => domain.Lattice is { IsMixed: false }
        ? WholeShare
        : MostShare * Math.Sqrt(Math.Min(FewVariables / domain.Dimension, 1));

    public void Observe(Call call)
    {
        var weight = FadingRate / (++count + FadingRate - 1);
        for (var j = 0; j < excesses.Length; j++)
        {
            var (mean, deviation, hasFraction) = excesses[j];
            var change = criterion.Excess(j, call.Outputs) - mean;
            excesses[j] = (mean + weight * change,
                Math.Sqrt(1 - weight) * double.Hypot(deviation, Math.Sqrt(weight) * change),
                hasFraction || call.Outputs[criterion.OutputOf(j)] is not (0 or 1));
        }
    }

    /// <summary>Whether a limit is on a chance: it lies between 0 and 1, and no call has.</summary>
    public bool IsOnChance(int limit) =>
        !excesses[limit].HasFraction && criterion.IsChance(criterion.ResponseOf(limit));

    /// <param name="total">All the calls of the run.</param>
    public int Calls(double total)
    {
        var most = 0.0;
        for (var j = 0; j < excesses.Length; j++)
        {
            var (mean, deviation, _) = excesses[j];
            var calls = Math.Pow(ClearErrors * deviation / mean, 2);
            most = double.MaxNumber(most, IsOnChance(j) ? double.MaxNumber(calls, ClearErrors / Math.Abs(mean))
                : noise.IsExactIn(criterion.ResponseOf(j)) ? Math.Min(calls, MostForExact)
                : calls);
        }
        return (int)Math.Min(most, Math.Min(Share * total, MostCalls));
    }
}
