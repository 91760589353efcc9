using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>
/// Learns where the objective always fails, as a few separating planes, and cuts that out of the feasible region. A
/// method then slides along the edge of such a region, where it would otherwise stop at the first point that it met.
/// </summary>
internal sealed class HiddenConstraints(SolverContext context)
{
    // Enough for a corner or a rough curve. More would fit the order of the failures, and not their region.
    private const int MostPlanes = 8;

    private readonly Domain domain = context.Domain;
    private readonly Queue<double[]> successes = [];
    private readonly List<SeparatingPlane> planes = [];

    // A few points for each dimension fix a plane, and they may fill 4 MB.
    private readonly int capacity =
        Math.Clamp((1 << 19) / context.Domain.Dimension, 4, 4 * context.Domain.AffineDimension + 20);

    public bool IsActive => planes.Count > 0;

    /// <summary>Takes in every success of a batch, and the failures among so many of its first probes.</summary>
    public void Learn(Probes probes, int trusted)
    {
        if (successes.Count == 0)
        {
            foreach (var call in context.Ledger.Held.TakeLast(capacity))
                successes.Enqueue(call.Point);
        }
        List<double[]> failures = [];
        double[]? last = null;
        for (var i = 0; i < probes.Count; i++)
        {
            var point = probes.Point(i, domain.Dimension);
            if (last is not null && Vec.Distance(last, point) < Domain.SamePlace * domain.Diameter())
                continue;
            if (!double.IsNaN(probes.Values[i]))
                AddSuccess(last = point);
            else if (i < trusted)
                failures.Add(last = point);
        }
        // A combination of choices may never have answered, and then there is nothing to separate.
        if (successes.Count > 0)
            failures.ForEach(AddFailure);
        context.Region.Halfspaces = planes.ConvertAll(plane => plane.Halfspace);
    }

    private void AddSuccess(double[] point)
    {
        successes.Enqueue(point);
        if (successes.Count > capacity)
            successes.Dequeue();

        // The failures of a plane that no longer fits belong to several planes, or the oldest to a curved edge.
        foreach (var plane in planes.FindAll(plane => !plane.TryAddSuccess(point)))
        {
            planes.Remove(plane);
            foreach (var failure in plane.Failures.Reverse().SkipLast(1))
                AddFailure(failure);
        }
    }

    private void AddFailure(double[] point)
    {
        var likeliestFirst =
            planes.OrderByDescending(plane => plane.Excess(point)).Append(new(domain, successes, capacity));
        if (likeliestFirst.FirstOrDefault(plane => plane.TryAddFailure(point)) is not { } chosen)
            return;
        planes.Remove(chosen);
        planes.Add(chosen);
        if (planes.Count > MostPlanes)
            planes.RemoveAt(0);
    }
}
