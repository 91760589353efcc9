using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Integers;

/// <summary>The whole points that a search has looked at. It calls them all in the same scenarios.</summary>
internal sealed class Candidates(Leg leg)
{
    // Their points may fill 32 MB, and so may those of one batch.
    private const int MostNumbers = 1 << 22;

    private readonly Dictionary<ulong, Candidate> known = [];
    private readonly Points points = new(leg.Domain.Dimension);
    private readonly int capacity = Math.Max(MostNumbers / leg.Domain.Dimension, 1);

    public Candidate At(double[] point)
    {
        if (known.Count > capacity)
            known.Clear();
        var hash = Vec.Hash(point);
        return known.TryGetValue(hash, out var candidate) ? candidate : known[hash] = new(point, leg.Context.Limits);
    }

    /// <summary>Brings each candidate up to so many scenarios.</summary>
    public IEnumerable<Probes> Measure(IEnumerable<Candidate> candidates, int scenarios)
    {
        Candidate[] lacking = [.. candidates.Distinct().Where(candidate => candidate.Scenarios < scenarios)];
        foreach (var probes in Call(lacking, scenarios))
            yield return probes;

        // An exact point has one call to its name, so a failure by chance must not rule it out.
        var failed = Array.FindAll(lacking, candidate => leg.Noise.IsExact && candidate.TryForgetFailure());
        foreach (var probes in Call(failed, scenarios))
            yield return probes;
    }

    /// <summary>Its batches fit the budget, so that the last calls are used too.</summary>
    private IEnumerable<Probes> Call(Candidate[] candidates, int scenarios)
    {
        var wanted = new Queue<(Candidate Candidate, int Scenario)>(candidates.SelectMany(candidate =>
            Enumerable.Range(candidate.Scenarios, scenarios - candidate.Scenarios).Select(k => (candidate, k))));
        while (wanted.Count > 0)
        {
            points.Clear();
            foreach (var (candidate, scenario) in wanted.Take((int)Math.Min(leg.Context.Remaining, capacity)))
                points.Add(candidate.Point, leg.Random[scenario].Seed);
            yield return points;
            for (var i = 0; i < points.Count; i++)
                wanted.Dequeue().Candidate.Add(points.Values[i], points.Outputs(i));
        }
    }
}
