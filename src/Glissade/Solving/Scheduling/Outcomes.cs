using Glissade.Numerics;

namespace Glissade.Solving.Scheduling;

/// <summary>
/// What an exact objective gave at each point. Many steps snap to the same one, long after the ledger has
/// dropped it, so this keeps outcomes without their points.
/// </summary>
internal sealed class Outcomes(SolverContext context)
{
    // It forgets all after so many points, which fill about 200 MB.
    private const int MostPoints = 1 << 21;

    // A failure may be chance, so a point is given up only after so many.
    public const int MostFailures = 3;

    private readonly Dictionary<ulong, (double Value, double[] Outputs, int Failures)> known = [];

    /// <summary>Null unless points recur and give the same. In the user's units, which outlast a domain.</summary>
    public ulong? KeyOf(ReadOnlySpan<double> point)
    {
        if (!context.Domain.HasRecurringPoints || context.Noise.IsNoisy)
            return null;
        double[] user = [.. point];
        context.Domain.ToUser(user, holdBounds: true);
        return Vec.Hash(user);
    }

    public (double Value, double[] Outputs)? Recall(ulong? key) =>
        context.Noise.IsExact && key is { } at && known.TryGetValue(at, out var outcome)
            && outcome.Failures is 0 or >= MostFailures
            ? (context.Values.FromUser(outcome.Value), outcome.Outputs)
            : null;

    /// <summary>Whether the point has been called, if only to fail.</summary>
    public bool Has(ulong? key) => key is { } at && known.ContainsKey(at);

    public void Remember(ulong? key, double value, ReadOnlySpan<double> outputs)
    {
        if (key is not { } at)
            return;
        if (known.Count > MostPoints)
            known.Clear();
        if (!double.IsNaN(value))
            known[at] = (context.Values.ToUser(value), [.. outputs], 0);
        else if (!known.TryGetValue(at, out var before) || before.Failures > 0)
            known[at] = (value, [.. outputs], before.Failures + 1);
    }
}
