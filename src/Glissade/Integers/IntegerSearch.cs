using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Integers;

/// <summary>
/// Whole numbers for a method that knows only continuous variables. The method finds the region on a
/// <see cref="Relaxation"/>, a <see cref="NeighborSearch"/> settles the whole variables, and the method then tunes any
/// others with those held.
/// </summary>
internal sealed class IntegerSearch(Leg leg, Lattice lattice, Searcher searcher)
{
    // The relaxation gets half of the calls. Under noise it gets all, unless the rest would pay for so many polls.
    private const int FewestPolls = 6;

    // The other variables get so many calls each to show that a neighbour in the whole ones is better.
    private const int TrialCallsPerVariable = 40;

    // The incumbent gets this part of the calls that are left, so that no neighbour wins just by being tuned for
    // longer.
    private const int TuningsLeft = 8;

    private readonly SolverContext context = leg.Context;

    /// <summary>Runs a method on whole numbers, or as it is if there are none.</summary>
    public static IEnumerable<Probes> Around(Leg leg, Searcher searcher) =>
        leg.Domain.Lattice is { } lattice ? new IntegerSearch(leg, lattice, searcher).Steps() : searcher(leg);

    /// <summary>
    /// Only what follows the relaxation, from the answer so far: for a method that steps on whole points. A trial of
    /// another start has to win without it.
    /// </summary>
    public IEnumerable<Probes> Finish()
    {
        var steps = leg.IsTrial ? []
            : !lattice.IsMixed ? new NeighborSearch(leg.FromAnswer(), lattice).Steps()
            : leg.Noise.IsExact ? Alternate()
            : WithWholeHeld(leg.FromAnswer());
        foreach (var probes in steps)
            yield return probes;
    }

    private IEnumerable<Probes> Steps()
    {
        var relaxation = new Relaxation(leg with { Random = leg.Random[-3] }, lattice);
        return After(part => part.UntilIdle(
            (leg.Noise.IsExact ? part.Limited(part.Remaining / 2) : part).Through(relaxation.Watch, searcher)));
    }

    /// <summary>A searcher with half of the calls, and then <see cref="Finish"/>.</summary>
    public IEnumerable<Probes> After(Searcher first)
    {
        var (half, poll) =
            (leg.Limited(leg.Remaining / 2), NeighborSearch.FirstScenarios * (2 * lattice.Variables.Length + 1));
        bool CanFinish() => leg.Noise.IsExact || lattice.IsMixed || leg.Remaining >= FewestPolls * poll;
        return first(leg).TakeWhile(probes => probes.Count <= half.Remaining || !CanFinish()).Concat(Finish());
    }

    /// <summary>Ends at a point that no neighbour beats, even with its other variables tuned.</summary>
    private IEnumerable<Probes> Alternate()
    {
        var trialCalls = TrialCallsPerVariable * (leg.Domain.Dimension - lattice.Variables.Length + 1);
        for (double[]? whole = null; !IsIncumbentAt(whole);)
        {
            whole = [.. context.Incumbent.Point];
            var calls = Math.Max(Math.Min(trialCalls, leg.Remaining / 2), leg.Remaining / TuningsLeft);
            foreach (var probes in WithWholeHeld(leg.FromAnswer().Limited(calls)))
                yield return probes;
            foreach (var probes in new NeighborSearch(leg.FromAnswer(), lattice).Descend())
                yield return probes;
            foreach (var probes in IsIncumbentAt(whole) ? TuneNeighbors(trialCalls) : [])
                yield return probes;
        }
        foreach (var probes in WithWholeHeld(leg.FromAnswer() with { AreNeighborsPolled = true }))
            yield return probes;
    }

    /// <summary>The neighbours share a quarter of the calls that are left, or up to half if they need more.</summary>
    private IEnumerable<Probes> TuneNeighbors(long fewestCalls)
    {
        var (center, half) = (context.Incumbent.Point.ToArray(), leg.Limited(leg.Remaining / 2));
        Call[] neighbors =
        [
            .. leg.Region.Neighbors(center).Select(point => context.Ledger.Find(point)).OfType<Call>()
                .OrderBy(call => call.Value),
        ];
        var calls = Math.Max(fewestCalls, half.Remaining / (2 * neighbors.Length + 1));
        foreach (var call in neighbors.TakeWhile(_ => IsIncumbentAt(center) && half.Remaining >= calls))
        {
            var part = leg.FromAnswer().Limited(calls) with { Start = call.Point, StartValue = call.Value };
            foreach (var probes in WithWholeHeld(part))
                yield return probes;
        }
    }

    private bool IsIncumbentAt(double[]? whole) =>
        whole is not null && lattice.Variables.All(i => context.Incumbent.Point[i] == whole[i]);

    /// <summary>
    /// The method may move the whole variables, but every call and the answer keep those of its start.
    /// </summary>
    private IEnumerable<Probes> WithWholeHeld(Leg part)
    {
        double[] whole = [.. part.Start];
        leg.Region.Snap(whole);
        part = part with { Start = whole, Held = whole };
        return part.Within(part.UntilIdle(part.Through(steps => Hold(steps, whole), searcher)));
    }

    private IEnumerable<Probes> Hold(IEnumerable<Probes> steps, double[] whole)
    {
        var calls = new Points(whole.Length);
        foreach (var probes in steps)
        {
            calls.Clear();
            for (var i = 0; i < probes.Count; i++)
            {
                var point = probes.Point(i, whole.Length);
                if (probes.Placement != Placement.Inside)
                    leg.Domain.Project(point, point);
                lattice.Hold(point, whole);
                calls.Add(point, probes.Seed(i));
            }
            yield return calls;
            for (var i = 0; i < probes.Count; i++)
                probes.Fill(i, calls, i);
        }
    }
}
