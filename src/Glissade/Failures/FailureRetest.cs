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

    /// <summary>Whether the failure that was examined last belongs to its point.</summary>
    public bool IsConfirmed { get; private set; }

    public IEnumerable<Probes> Examine(double[] point, Placement placement)
    {
        IsConfirmed = !HasChanceFailures && confirmed >= ConfirmationsToTrust;
        if (IsConfirmed || ++seen % (1 << Math.Min(chanceInARow, MostHalvings)) != 0)
            yield break;
        var again = new Points(point.Length, placement);
        for (var i = 0; i < (HasChanceFailures ? RepeatsAfterChance : Repeats); i++)
        {
            yield return again.Clear().Add(point, context.Stream(RandomStream.Retest)[seen][i].Seed);
            if (double.IsNaN(again.Values[0]))
                continue;
            (HasChanceFailures, chanceInARow) = (true, chanceInARow + 1);
            yield break;
        }
        (IsConfirmed, chanceInARow, confirmed) = (true, 0, confirmed + 1);
    }
}
