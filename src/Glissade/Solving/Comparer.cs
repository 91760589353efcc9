using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// The one way to compare points under noise. It calls its candidates in the same fresh scenarios, so that the noise
/// which they share cancels between them.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="random">Gives the scenarios.</param>
/// <param name="isFinal">Whether it spends the calls that were set aside for the end.</param>
internal sealed class Comparer(SolverContext context, RandomKey random, bool isFinal = false)
{
    // The candidates' points and residuals may fill 32 MB, and so may those of one batch.
    private const int MostNumbers = 1 << 22;

    private readonly Dictionary<ulong, Candidate> known = [];
    private readonly int capacity = CapacityOf(context);

    private int MostInBatch => isFinal ? capacity : (int)Math.Clamp(context.Remaining, 1, capacity);

    public static int CapacityOf(SolverContext context) =>
        Math.Max(MostNumbers / (context.Domain.Dimension + (context.Criterion.Fit?.Count ?? 0)), 1);

    public Candidate At(ReadOnlySpan<double> point)
    {
        context.Domain.Checkpoint?.Invoke();
        if (known.Count > capacity)
            known.Clear();
        var hash = Vec.Hash(point);
        return known.TryGetValue(hash, out var candidate) ? candidate : known[hash] = new([.. point], context);
    }

    /// <summary>Brings each candidate up to so many scenarios.</summary>
    public IEnumerable<Probes> Measure(int scenarios, params IEnumerable<Candidate> candidates)
    {
        Candidate[] lacking = [.. candidates.Distinct().Where(candidate => candidate.Scenarios < scenarios)];
        foreach (var probes in Call(scenarios, lacking))
            yield return probes;
        // An exact point has one call to its name, so a failure by chance must not rule it out.
        var failed = Array.FindAll(lacking, candidate => context.Noise.IsExact && candidate.TryForgetFailure());
        foreach (var probes in Call(scenarios, failed))
            yield return probes;
    }

    /// <summary>Scenario by scenario, so that a drift cancels too. Batches fit the budget while any is left.</summary>
    private IEnumerable<Probes> Call(int scenarios, Candidate[] candidates)
    {
        var wanted = new Queue<(Candidate Candidate, int Scenario)>(
            from candidate in candidates
            from scenario in Enumerable.Range(candidate.Scenarios, scenarios - candidate.Scenarios)
            orderby scenario
            select (candidate, scenario));
        var points = new Points(context.Domain.Dimension);
        while (wanted.Count > 0)
        {
            points.Clear();
            foreach (var (candidate, scenario) in wanted.Take(MostInBatch))
                points.Add(candidate.Point, random[scenario].Seed);
            yield return points;
            for (var i = 0; i < points.Count; i++)
                wanted.Dequeue().Candidate.Add(points, i);
        }
    }
}
