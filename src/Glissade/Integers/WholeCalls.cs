using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Integers;

/// <summary>
/// Stands between any method and the driver. It makes every call whole, and answers for an exact objective where that
/// has been called already. Without whole variables it passes everything on as it is.
/// </summary>
internal sealed class WholeCalls(SolverContext context)
{
    // It forgets all after so many points, which fill about 200 MB.
    private const int MostPoints = 1 << 21;

    // A failure may be chance, so a point is given up only after so many.
    private const int MostFailures = 3;

    // A method has nothing new to ask once so many batches in a row, beyond one for each call made, were all known.
    private const int MostIdleBatches = 1000;

    private readonly Dictionary<ulong, (double Value, double[] Outputs, int Failures)> known = [];
    private readonly double[] point = new double[context.Domain.Dimension], user = new double[context.Domain.Dimension];

    /// <summary>Rounds every call, and remembers what it gave. A repeat that passes only this is really made.</summary>
    public IEnumerable<Probes> Round(IEnumerable<Probes> steps) =>
        context.Domain.Lattice is null ? steps : Rounded(steps);

    /// <summary>Leaves out the calls whose outcome is known, and ends a method that asks for no others.</summary>
    public IEnumerable<Probes> Recall(IEnumerable<Probes> steps) =>
        context.Domain.Lattice is null || !context.Noise.IsExact ? steps : Recalled(steps);

    private IEnumerable<Probes> Rounded(IEnumerable<Probes> steps)
    {
        var whole = new Points(point.Length);
        foreach (var probes in steps)
        {
            // Only a method whose points are whole posts them to the queue itself.
            if (context.Queue?.Holds(probes) == true)
            {
                yield return probes;
                continue;
            }
            whole.Clear();
            for (var i = 0; i < probes.Count; i++)
                whole.Add(WholePoint(probes, i), probes.Seed(i));
            whole.IsArchived = probes.ArchivedCount > 0 || probes.Placement != Placement.Inside;
            yield return whole;
            for (var i = 0; i < probes.Count; i++)
            {
                probes.Fill(i, whole.Values[i], whole.Outputs(i));
                if (!context.Noise.IsNoisy)
                    Remember(Key(whole[i]), whole.Values[i], whole.Outputs(i));
            }
        }
    }

    private IEnumerable<Probes> Recalled(IEnumerable<Probes> steps)
    {
        foreach (var call in context.Archive.Calls.Where(call => call.IsEarlier))
            known.TryAdd(Key(call.Point), (call.Value, call.Outputs, 0));
        var (fresh, idle) = (new Points(point.Length), 0L);
        foreach (var probes in steps)
        {
            if (known.Count > MostPoints)
                known.Clear();
            var (keys, asked) = (new ulong[probes.Count], new HashSet<ulong>());
            fresh.Clear();
            for (var i = 0; i < probes.Count; i++)
            {
                keys[i] = Key(WholePoint(probes, i));
                if (!IsSettled(keys[i]) && asked.Add(keys[i]))
                    fresh.Add(point, probes.Seed(i));
            }
            if (fresh.Count > 0 || probes.Count == 0)
                yield return fresh;
            idle = fresh.Count > 0 ? 0 : idle + 1;
            if (idle > MostIdleBatches + context.Evaluations)
                yield break;
            for (var i = 0; i < probes.Count; i++)
                probes.Fill(i, known[keys[i]].Value, known[keys[i]].Outputs);
        }
    }

    private bool IsSettled(ulong key) =>
        known.TryGetValue(key, out var outcome) && outcome.Failures is 0 or >= MostFailures;

    private void Remember(ulong key, double value, ReadOnlySpan<double> outputs)
    {
        if (!double.IsNaN(value))
            known[key] = (value, [.. outputs], 0);
        else if (!known.TryGetValue(key, out var before) || before.Failures > 0)
            known[key] = (value, [.. outputs], before.Failures + 1);
    }

    private double[] WholePoint(Probes probes, int index)
    {
        probes.WritePoint(index, point);
        if (probes.Placement != Placement.Inside)
            context.Domain.Project(point, point);
        context.Region.Round(point);
        return point;
    }

    /// <summary>In the user's units, which stay the same when an open bound moves.</summary>
    private ulong Key(ReadOnlySpan<double> whole)
    {
        whole.CopyTo(user);
        context.Domain.ToUser(user, holdBounds: true);
        return Vec.Hash(user);
    }
}
