using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// The latest calls that gave a value, in a ring of bounded size. Models, restarts and the choice of the answer read
/// it, and it tells the noise model of every call that repeats a point.
/// </summary>
internal sealed class Archive(int dimension, NoiseModel noise)
{
    // More calls than any model uses, in at most 8 MB unless a few points are larger than that.
    private const int MostCalls = 4096, MostNumbers = 1 << 20, FewestCalls = 4;

    private readonly int capacity = Math.Clamp(MostNumbers / dimension, FewestCalls, MostCalls);
    private readonly List<(Call Call, ulong Hash)> ring = [];
    private readonly Dictionary<ulong, int> latestAt = [];
    private double[] spare = [];
    private int oldest;

    public int Count => ring.Count;

    /// <summary>The lowest value so far, other than zero.</summary>
    public double Lowest { get; private set; } = double.PositiveInfinity;

    /// <summary>The largest size of any value so far.</summary>
    public double Peak { get; private set; }

    /// <summary>The calls from the oldest on. Their arrays are reused, so whoever keeps one copies it.</summary>
    public IEnumerable<Call> Calls => Enumerable.Range(0, Count).Select(i => this[i]);

    public Call this[Index index] => ring[(oldest + index.GetOffset(Count)) % Count].Call;

    /// <summary>Takes in a batch that has been answered.</summary>
    public void Add(Probes probes)
    {
        for (var i = 0; i < probes.ArchivedCount; i++)
        {
            if (double.IsNaN(probes.Values[i]))
                continue;
            var point = spare.Length > 0 ? spare : new double[dimension];
            spare = [];
            probes.WritePoint(i, point);
            Add(new Call(point, probes.Seed(i), probes.Values[i], probes.Outputs(i).ToArray()));
        }
    }

    /// <summary>Takes in a call, and keeps its arrays.</summary>
    public void Add(Call call)
    {
        var hash = Vec.Hash(call.Point);

        // A call from before the run may be rounded or copied, so it proves nothing about the noise.
        if (latestAt.TryGetValue(hash, out var earlier) && !ring[earlier].Call.IsEarlier)
            noise.ObserveRepeat(ring[earlier].Call, call);
        else if (Count > 0 && !this[^1].IsEarlier)
            noise.ObserveNeighbors(this[^1].Value, call.Value);
        Store(call, hash);
    }

    /// <summary>The latest call at exactly this point.</summary>
    public Call? Find(ReadOnlySpan<double> point) =>
        latestAt.TryGetValue(Vec.Hash(point), out var slot) ? ring[slot].Call : null;

    /// <summary>Replaces each call, or drops it for null.</summary>
    public void Rewrite(Func<Call, Call?> change)
    {
        Call[] calls = [.. Calls.Select(change).OfType<Call>()];
        ring.Clear();
        latestAt.Clear();
        (oldest, Lowest, Peak) = (0, double.PositiveInfinity, 0);
        foreach (var call in calls)
            Store(call, Vec.Hash(call.Point));
    }

    private void Store(Call call, ulong hash)
    {
        if (call.Value != 0)
            (Lowest, Peak) = (Math.Min(Lowest, call.Value), Math.Max(Peak, Math.Abs(call.Value)));
        var slot = Count < capacity ? Count : Evict();
        if (slot == Count)
            ring.Add(default);
        (ring[slot], latestAt[hash]) = ((call, hash), slot);
    }

    private int Evict()
    {
        var slot = oldest;
        var (call, hash) = ring[slot];
        if (latestAt[hash] == slot)
            latestAt.Remove(hash);
        (spare, oldest) = (call.Point, (oldest + 1) % capacity);
        return slot;
    }
}

/// <summary>A call that gave a value, in the coordinates of the domain and with smaller values better.</summary>
internal readonly record struct Call(double[] Point, int Seed, double Value, double[] Outputs)
{
    /// <summary>
    /// Whether it was made before the run. If its seed is not known, it has a negative one of its own.
    /// </summary>
    public bool IsEarlier { get; init; }
}
