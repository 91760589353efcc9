using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>Limits on outputs, for a searcher that knows only a value.</summary>
internal static class Limited
{
    /// <summary>Runs it as it is until some call breaks a limit, and from there under a multiplier method.</summary>
    public static IEnumerable<Probes> Around(
        Leg leg, Searcher searcher, Func<Leg, Searcher, IEnumerable<Probes>> multiplierMethod) =>
        leg.Context.Criterion.LimitCount == 0 ? searcher(leg) : Steps(leg, searcher, multiplierMethod);

    private static IEnumerable<Probes> Steps(
        Leg leg, Searcher searcher, Func<Leg, Searcher, IEnumerable<Probes>> multiplierMethod)
    {
        var ledger = leg.Context.Ledger;
        if (!ledger.HasViolation)
        {
            var iterations = leg.Report.Iterations;
            foreach (var probes in searcher(leg).TakeWhile(_ => !ledger.HasViolation))
                yield return probes;
            leg = leg.Report.Iterations > iterations ? leg.Continued() : leg;
        }
        foreach (var probes in ledger.HasViolation ? multiplierMethod(leg, searcher) : [])
            yield return probes;
    }
}
