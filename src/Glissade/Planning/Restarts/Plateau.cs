using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Where the first calls differ by little but their noise, a method has nothing to follow. This then calls points all
/// over the set, and ends the method if one of them is surely lower.
/// </summary>
internal sealed class Plateau(Leg first, FarStarts farStarts)
{
    // The first calls are level if they spread less than so many times the noise, which is known only roughly yet.
    private const double MostSpread = 3;

    private const int Turns = 2;

    // In more variables a few random points would find nothing.
    private const int MostVariables = 30;

    private readonly SolverContext context = first.Context;

    /// <summary>Whether the run's answer has been moved to such a point.</summary>
    public bool IsLeft { get; private set; }

    /// <summary>Shared scenarios show even a faint slope, and so does a model of residuals.</summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> search) =>
        context is { Noise.Kind: Noise.Independent, Criterion.Fit: null, Domain.AffineDimension: <= MostVariables }
            ? Steps(search)
            : search;

    private IEnumerable<Probes> Steps(IEnumerable<Probes> search)
    {
        var lookAt = context.Evaluations + context.Domain.AffineDimension + 1;
        foreach (var probes in search)
        {
            yield return probes;
            if (context.Evaluations < lookAt)
                continue;
            lookAt = long.MaxValue;
            foreach (var calls in LookElsewhere())
                yield return calls;
            if (IsLeft)
                yield break;
        }
    }

    private IEnumerable<Probes> LookElsewhere()
    {
        // Beside a failing region most far points would fail too.
        if (context.Failures > 0)
            yield break;
        var level = Moments.Of([.. context.Ledger.Held.Select(call => call.Value)]);
        var spread = Math.Sqrt(level.Variance);
        for (var turn = 0; turn < Turns && spread < MostSpread * context.Noise.Level && !IsLeft; turn++)
        {
            foreach (var probes in farStarts.Steps(first.FromAnswer()))
                yield return probes;
            if (farStarts.Found is not { } found || context.Ledger.Find(found.Start) is not { } call)
                continue;
            IsLeft = context.Criterion.RankOf(call).FeasibleValue < level.Mean - Significance.Sure * spread;
            if (IsLeft)
                context.Advance(call.Point, call.Value);
        }
    }
}
