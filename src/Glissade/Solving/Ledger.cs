using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// The latest calls, failures and earlier calls included, in a ring of bounded size. Models, restarts and claims all
/// read it, and it tells the noise model of every call that repeats a point.
/// </summary>
internal sealed class Ledger(Domain domain, Criterion criterion, NoiseModel noise, ValueScale scale)
{
    // More calls than any model uses, in at most 8 MB unless a few points are larger than that.
    private const int MostCalls = 4096, MostNumbers = 1 << 20, FewestCalls = 4;

    // Residuals may fill 64 MB more, or what it takes to keep so many calls for each variable and one more.
    private const int MostResiduals = 1 << 23, FewestCallsPerVariable = 6;

    // Enough calls to show one in a hundred that is unlike the others.
    private const int MostRecent = 400;

    private readonly Queue<Call> entries = [];
    private readonly Dictionary<ulong, Call> latestAt = [];
    private readonly bool[] isBroken = new bool[criterion.LimitCount];

    public Sentinel Sentinel { get; } = new();

    public ProofCost ProofCost { get; } = new(domain, criterion, noise);

    public CallWeights Weights { get; } = new(noise, scale);

    /// <summary>Null unless there are several objectives.</summary>
    public Archive? Archive { get; } = criterion.IsTradeoff ? new(criterion, domain.Dimension) : null;

    /// <summary>How many have been added in all.</summary>
    public long Count { get; private set; }

    /// <summary>The calls that gave a value, from the oldest on.</summary>
    public IEnumerable<Call> Calls => entries.Where(HasValue);

    /// <summary>Those with the combination of choices that is held, which is all that a searcher may see.</summary>
    public IEnumerable<Call> Held => domain.Choices.Count == 0 ? Calls : Calls.Where(call => domain.IsHeld(call.Point));

    /// <summary>The later half of those, which a search has made near its answer.</summary>
    public IEnumerable<Call> Recent => Held.TakeLast(Math.Min(entries.Count / 2, MostRecent));

    /// <summary>The latest call that gave a value.</summary>
    public Call? Latest { get; private set; }

    /// <summary>The lowest value so far, other than zero.</summary>
    public double Lowest { get; private set; } = double.PositiveInfinity;

    /// <summary>The largest size of any value so far.</summary>
    public double Peak { get; private set; }

    /// <summary>Until some call breaks a limit, the problem is the same as one without limits.</summary>
    public bool HasViolation => isBroken.Contains(true);

    private int Capacity => CapacityFor(domain.Dimension, criterion.Fit?.Count ?? 0);

    public static int CapacityFor(int dimension, int residuals = 0) => Math.Min(
        Math.Clamp(MostNumbers / dimension, FewestCalls, MostCalls),
        Math.Max(MostResiduals / Math.Max(residuals, 1), FewestCallsPerVariable * (dimension + 1)));

    /// <summary>Those that are held, among so many of the latest.</summary>
    public IEnumerable<Call> Last(int count) =>
        entries.Skip(entries.Count - count).Where(call => HasValue(call) && domain.IsHeld(call.Point));

    /// <summary>All that were added after so many, failures included.</summary>
    public IEnumerable<Call> Since(long count) => entries.Skip((int)Math.Max(entries.Count - (Count - count), 0));

    public bool HasViolationOf(int limit) => isBroken[limit];

    /// <summary>The latest call that gave a value at exactly this point.</summary>
    public Call? Find(ReadOnlySpan<double> point) => latestAt.GetValueOrDefault(Vec.Hash(point));

    public void Add(Call call)
    {
        if (!double.IsNaN(call.Value))
        {
            criterion.Calibrate(call.Outputs);
            // A call from before the run may be rounded or copied, so it proves nothing about the noise.
            if (Find(call.Point) is { IsEarlier: false } before)
            {
                noise.ObserveRepeat(before, call, TypicalRise);
                call = call with { IsRepeat = before.IsRepeat || before.Seed != call.Seed };
            }
            else if (Latest is { IsEarlier: false })
            {
                noise.ObserveNeighbors(Latest.Value, call.Value);
            }
            ProofCost.Observe(call);
            Weights.Observe(call);
            if (!noise.IsNoisy && HasValue(call))
                Archive?.Add(call);
        }
        Count++;
        Store(call);
    }

    /// <summary>Replaces each call, or drops it for null: for new coordinates, or calls that would mislead.</summary>
    public void Rewrite(Func<Call, Call?> change)
    {
        List<Call> calls = [.. entries.Select(change).OfType<Call>()];
        entries.Clear();
        latestAt.Clear();
        (Latest, Lowest, Peak) = (null, double.PositiveInfinity, 0);
        calls.ForEach(Store);
        Archive?.Rewrite(change);
    }

    private bool HasValue(Call call) => !double.IsNaN(call.Value) && !Sentinel.Matches(call.Value);

    private double TypicalRise() => Statistics.TypicalRise(Calls.Select(call => call.Value - Lowest));

    private void Store(Call call)
    {
        if (entries.Count >= Capacity && entries.Dequeue() is var oldest && ReferenceEquals(Find(oldest.Point), oldest))
            latestAt.Remove(Vec.Hash(oldest.Point));
        entries.Enqueue(call);
        if (double.IsNaN(call.Value))
            return;
        Latest = latestAt[Vec.Hash(call.Point)] = call;
        if (call.Value != 0)
            (Lowest, Peak) = (Math.Min(Lowest, call.Value), Math.Max(Peak, Math.Abs(call.Value)));
        for (var j = 0; j < isBroken.Length; j++)
            isBroken[j] |= criterion.Excess(j, call.Outputs) > 0;
    }
}
