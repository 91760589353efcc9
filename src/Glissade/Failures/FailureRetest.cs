using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>Tells a failure that belongs to its place from one that was chance, by calling there again.</summary>
internal sealed class FailureRetest(SolverContext context)
{
    private readonly Points again = new(context.Domain.Dimension);
    private int flukesInARow, confirmed;
    private long seen;

    /// <summary>Whether any failure has turned out to be chance.</summary>
    public bool HasFlukes { get; private set; }

    /// <summary>Whether the failure that was examined last belongs to its place.</summary>
    public bool IsConfirmed { get; private set; }

    /// <summary>Calls are dear, so it soon takes on trust whichever answer it keeps getting.</summary>
    public IEnumerable<Probes> Examine(double[] point)
    {
        IsConfirmed = !HasFlukes && confirmed >= 3;
        if (IsConfirmed || ++seen % (1 << Math.Min(flukesInARow, 4)) != 0)
            yield break;
        for (var i = 0; i < (HasFlukes ? 5 : 2); i++)
        {
            yield return again.Clear().Add(point, context.Random[-6][seen][i].Seed);
            if (double.IsNaN(again.Values[0]))
                continue;
            (HasFlukes, flukesInARow) = (true, flukesInARow + 1);
            yield break;
        }
        (IsConfirmed, flukesInARow, confirmed) = (true, 0, confirmed + 1);
    }
}
