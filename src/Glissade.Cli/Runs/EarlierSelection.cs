using Glissade.Planning;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Cli.Runs;

/// <summary>
/// Of more earlier calls than a run's ledger holds, keeps the latest that it can use and the best or the front, and
/// counts the rest. So memory does not grow with their number.
/// </summary>
internal sealed class EarlierSelection
{
    private readonly ConvexSet set;
    private readonly OptimizerOptions options;
    private readonly Criterion criterion;
    private readonly ValueScale values;
    private readonly int capacity;
    private readonly List<EarlierCall> kept = [];
    private EarlierCount leftOut = new();
    private Domain? domain;

    private EarlierSelection(ConvexSet set, OptimizerOptions options)
    {
        (this.set, this.options, capacity) = (set, options, Ledger.CapacityFor(set.Dimension));
        (criterion, values) = (new(options.Outputs), new(options.Goal));
    }

    public static SelectedCalls Of(IEnumerable<EarlierCall> calls, ConvexSet set, OptimizerOptions options)
    {
        var selection = new EarlierSelection(set, options);
        foreach (var piece in calls.Chunk(selection.capacity + 1))
        {
            if (selection.domain is null && piece.Length <= selection.capacity)
                return new(piece, leftOut: new());
            selection.Merge(piece);
        }
        return new(selection.kept, selection.leftOut);
    }

    private void Merge(EarlierCall[] piece)
    {
        // An open set is closed around the calls.
        domain = domain is { IsTruncated: false } ? domain : new(set, options with { Earlier = piece });
        foreach (var call in piece)
            Add(call, domain);
        var best = Best().ToHashSet();
        var older = Math.Max(kept.Count - capacity, 0);
        EarlierCall[] spared = [.. kept.Take(older).Where(best.Contains)];
        kept.RemoveRange(0, older);
        kept.InsertRange(0, spared);
        leftOut += new EarlierCount(Older: older - spared.Length);
    }

    private IEnumerable<EarlierCall> Best()
    {
        // Each has its place for a seed.
        Call[] calls = [.. kept.Select((call, k) => new Call([], k, values.FromUser(call.Value), [.. call.Outputs]))];
        var archive = new Archive(criterion, set.Dimension);
        Array.ForEach(criterion.IsTradeoff ? calls : [], archive.Add);
        return archive.Members.Select(member => member.Call).Append(calls.MinBy(criterion.RankOf)).OfType<Call>()
            .Select(call => kept[call.Seed]);
    }

    private void Add(EarlierCall call, Domain domain)
    {
        if (!double.IsFinite(call.Value) || criterion.Missing([.. call.Outputs]) is not null)
        {
            leftOut += new EarlierCount(Incomplete: 1);
        }
        else if (domain.AcceptCall([.. call.X]) is null)
        {
            leftOut += new EarlierCount(Outside: 1);
        }
        else
        {
            criterion.Calibrate([.. call.Outputs]);
            kept.Add(call);
        }
    }
}
