using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Integers;

/// <summary>
/// Gives a method values between the whole points, so that its differences show a slope. Where a scenario repeats, the
/// value is that of the nearest whole point, continued along differences of one step in each whole variable. Under
/// independent noise points are rounded at random, which interpolates on average.
/// </summary>
internal sealed class Relaxation(Leg leg, Lattice lattice)
{
    // Beyond so many whole variables, a step in each costs more than the few slopes that a noisy iteration reads.
    private const int MostStepsPerScenario = 32;

    private readonly int dimension = leg.Domain.Dimension;

    // For each whole variable, the slope of every output and then of the value.
    private Dictionary<int, double[]>? slopes;
    private long batches;

    /// <summary>Whether rounding is at random, which only probes about a step apart can see through.</summary>
    public static bool NeedsWideProbes(Leg leg) => leg.Domain.Lattice is { } lattice && leg.Noise.Kind switch
    {
        Noise.Seeded => lattice.Variables.Length > MostStepsPerScenario,
        var kind => kind == Noise.Independent,
    };

    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps)
    {
        var calls = new Points(dimension);
        foreach (var probes in steps)
        {
            calls.Clear();
            foreach (var whole in NeedsWideProbes(leg) ? AtRandom(probes, calls) : Linearized(probes, calls))
                yield return whole;
        }
    }

    /// <summary>One draw serves a whole batch, so that most of the rounding cancels in its differences.</summary>
    private IEnumerable<Probes> AtRandom(Probes probes, Points calls)
    {
        var random = leg.Random[batches++];
        leg.Noise.Jitter = Math.Max(leg.Noise.Jitter, leg.Noise.Level);
        for (var i = 0; i < probes.Count; i++)
        {
            var point = Inside(probes, i);
            lattice.RoundAtRandom(point, random);
            calls.Add(point, probes.Seed(i));
        }
        yield return calls;
        for (var i = 0; i < probes.Count; i++)
            probes.Fill(i, calls, i);
    }

    private IEnumerable<Probes> Linearized(Probes probes, Points calls)
    {
        Dictionary<(ulong Point, int Seed), int> places = [];
        var isNearby = probes.IsStencil || slopes is null;
        var (nearest, units) = (new int[probes.Count], new Dictionary<int, (Move Move, int Place)[]>());
        for (var (i, first) = (0, 0); i < probes.Count; i++)
        {
            var (point, seed) = (Inside(probes, i), probes.Seed(i));
            first = seed == probes.Seed(first) ? first : i;
            if (isNearby && i > first)
                lattice.Hold(point, calls[nearest[first]]);
            else
                lattice.Round(point);
            nearest[i] = Ask(point, seed);
            if (isNearby && i == first)
            {
                var moves = Towards(point, Inside(probes, i));
                units[i] = [.. moves.Select(move => (move, Ask(lattice.Apply(point, [move])!, seed)))];
            }
        }
        yield return calls;
        for (var i = 0; i < probes.Count; i++)
        {
            if (units.TryGetValue(i, out var steps) && !double.IsNaN(calls.Values[nearest[i]]))
                MeasureSlopes(calls, nearest[i], steps);
            var (point, results) = (probes.Point(i, dimension), Results(calls, nearest[i]));
            foreach (var (variable, slope) in slopes ?? [])
                Vec.Move(results, point[variable] - calls[nearest[i]][variable], slope, results);
            probes.Fill(i, results[^1], results.AsSpan(..^1));
        }

        int Ask(double[] point, int seed)
        {
            if (places.TryAdd((Vec.Hash(point), seed), calls.Count))
                calls.Add(point, seed);
            return places[(Vec.Hash(point), seed)];
        }
    }

    /// <summary>
    /// A step for each variable, to the side of a point if it can. Those without a partner come first.
    /// </summary>
    private IEnumerable<Move> Towards(double[] whole, double[] point) => lattice.Moves(whole)
        .OrderBy(move => move.Partner != Move.Alone)
        .ThenByDescending(move => move.Step * (point[move.Variable] - whole[move.Variable]))
        .DistinctBy(move => move.Variable);

    /// <summary>
    /// Only differences between the slopes of a total's shares matter, so the first partner's is zero.
    /// </summary>
    private void MeasureSlopes(Points calls, int center, (Move Move, int Place)[] steps)
    {
        slopes = [];
        foreach (var ((variable, _, partner), place) in steps.Where(step => !double.IsNaN(calls.Values[step.Place])))
        {
            var change = Results(calls, place);
            Vec.Subtract(change, Results(calls, center), change);
            if (partner != Move.Alone && !slopes.TryAdd(partner, new double[change.Length]))
                Vec.Move(change, calls[center][partner] - calls[place][partner], slopes[partner], change);
            Vec.Scale(change, 1 / (calls[place][variable] - calls[center][variable]), change);
            slopes.TryAdd(variable, change);
        }
    }

    private static double[] Results(Points calls, int place) => [.. calls.Outputs(place), calls.Values[place]];

    private double[] Inside(Probes probes, int index)
    {
        var point = probes.Point(index, dimension);
        if (probes.Placement != Placement.Inside)
            leg.Domain.Project(point, point);
        return point;
    }
}
