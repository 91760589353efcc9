using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Bayesian optimisation over numbers and choices: it calls what an <see cref="Acquisition"/> proposes.
/// </summary>
internal sealed class GlobalSearch
{
    private readonly Leg leg;
    private readonly SolverContext context;
    private readonly Landscape landscape;
    private readonly Acquisition acquisition;
    private readonly List<double[]> pending = [];
    private readonly Replicator replicator;

    public GlobalSearch(Leg leg)
    {
        (this.leg, context, landscape) = (leg, leg.Context, new(leg));
        (acquisition, replicator) = (new(leg, landscape), new(leg, context.Criterion.Responses));
        foreach (var call in context.Ledger.Calls)
            Add(call);
    }

    /// <summary>How many the model sees.</summary>
    public int Variables => landscape.Features.Count;

    /// <summary>Takes in a single call that was made elsewhere.</summary>
    public void Add(Call call) => landscape.Add(
        call.Point, context.Criterion.Responses(call.Value, call.Outputs), call.Seed, calls: 1,
        context.Ledger.Weights.Of(call.StandardError));

    /// <summary>Steps for as long as a condition holds and some point is left to call.</summary>
    public IEnumerable<Probes> While(Func<bool> goesOn) => leg.Overlap(OwnSteps(goesOn), () => Call(Propose()));

    /// <summary>The most promising point of those with the least handicap, if any is left to call.</summary>
    public double[]? Best(Func<double[], int> handicap) =>
        acquisition.Propose(count: 1, pending, replicator.Replicates, handicap).FirstOrDefault();

    /// <summary>Calls some points, in the same few scenarios, and takes in the mean at each.</summary>
    /// <param name="points">They may be called. Those that the budget does not allow are left out.</param>
    /// <param name="times">A multiple of the usual number of calls at each, under noise.</param>
    public IEnumerable<Probes> Call(IReadOnlyList<double[]> points, int times = 1)
    {
        if (points.Count == 0)
            yield break;
        pending.AddRange(points);
        try
        {
            foreach (var probes in replicator.Call(points, landscape.Add, times))
                yield return probes;
        }
        finally
        {
            pending.RemoveAll(points.Contains);
        }
        if (leg.Noise.IsExact)
            leg.Advance(context.Incumbent.Point, context.Incumbent.Value, isCalled: true);
        else if (landscape.HasValues && acquisition.Lowest() is var (answer, value))
            leg.Advance(answer, value, isCalled: true);
    }

    private List<double[]> Propose() => acquisition.Propose(leg.Scheduler.Share, pending, replicator.Replicates);

    private IEnumerable<Probes> OwnSteps(Func<bool> goesOn)
    {
        while (goesOn() && Propose() is [_, ..] points)
        {
            var before = context.Evaluations;
            foreach (var probes in Call(points))
                yield return probes;
            if (context.Evaluations == before)
                yield break;
        }
    }
}
