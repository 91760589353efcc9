using System.Collections.ObjectModel;
using static System.FormattableString;

namespace Glissade.Planning;

/// <summary>What became of the earlier calls.</summary>
internal sealed record EarlierCount(int Used = 0, int Outside = 0, int Incomplete = 0, int Older = 0)
{
    public int Skipped => Outside + Incomplete + Older;

    public string Tally
    {
        get
        {
            (int Count, string Why)[] skipped =
                [(Outside, "outside the set"), (Incomplete, "without a value"), (Older, "older than those kept")];
            var reasons = skipped.Where(each => each.Count > 0).Select(each => Invariant($"{each.Count} {each.Why}"));
            return Skipped == 0
                ? Invariant($"{Used} used")
                : Invariant($"{Used} used, {Skipped} skipped ({string.Join(", ", reasons)})");
        }
    }

    public static EarlierCount operator +(EarlierCount a, EarlierCount b) =>
        new(a.Used + b.Used, a.Outside + b.Outside, a.Incomplete + b.Incomplete, a.Older + b.Older);

    public override string ToString() => $"Earlier calls: {Tally}.";
}

/// <summary>Earlier calls, with the count of those that were left out as they were read.</summary>
internal sealed class SelectedCalls(IList<EarlierCall> kept, EarlierCount leftOut)
    : ReadOnlyCollection<EarlierCall>(kept)
{
    private EarlierCount LeftOut { get; } = leftOut;

    public static EarlierCount LeftOutOf(IReadOnlyList<EarlierCall> calls) =>
        (calls as SelectedCalls)?.LeftOut ?? new();
}
