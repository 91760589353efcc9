using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>Tells a failure that belongs to its point from one that was chance, by calling there again.</summary>
internal sealed class FailureRetest(SolverContext context)
{
    // Further failures that confirm one: more where some have been chance.
    private const int Repeats = 2, RepeatsAfterChance = 5;

    // Calls are dear. After so many confirmed failures and no other kind, all are taken as confirmed. After each
    // failure by chance, half as many are tested, down to one in 2⁴.
    private const int ConfirmationsToTrust = 3, MostHalvings = 4;

    private int chanceInARow, confirmed;
    private long seen;

    public bool HasChanceFailures { get; private set; }

    /// <param name="point">Where a call has failed.</param>
    /// <param name="placement">Where that lies.</param>
    /// <param name="confirm">Is called if the failure belongs to its point.</param>
    public IEnumerable<Probes> Examine(double[] point, Placement placement, Action confirm)
    {
        if (!HasChanceFailures && confirmed >= ConfirmationsToTrust)
        {
            confirm();
            yield break;
        }
        if (++seen % (1 << Math.Min(chanceInARow, MostHalvings)) != 0)
            yield break;
        var (again, random) = (new Points(point.Length, placement), context.Stream(RandomStream.Retest)[seen]);
        for (var i = 0; i < (HasChanceFailures ? RepeatsAfterChance : Repeats); i++)
        {
            yield return again.Clear().Add(point, random[i].Seed);
            if (double.IsNaN(again.Values[0]))
                continue;
            (HasChanceFailures, chanceInARow) = (true, chanceInARow + 1);
            yield break;
        }
        (chanceInARow, confirmed) = (0, confirmed + 1);
        confirm();
    }
}
