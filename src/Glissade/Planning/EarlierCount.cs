using static System.FormattableString;

namespace Glissade.Planning;

/// <summary>What became of the earlier calls.</summary>
internal sealed record EarlierCount(int Used, int Outside, int Incomplete)
{
    public string Tally
    {
        get
        {
            (int Count, string Why)[] skipped = [(Outside, "outside the set"), (Incomplete, "without a value")];
            var reasons = skipped.Where(each => each.Count > 0).Select(each => Invariant($"{each.Count} {each.Why}"));
            return Outside + Incomplete == 0
                ? Invariant($"{Used} used")
                : Invariant($"{Used} used, {Outside + Incomplete} skipped ({string.Join(", ", reasons)})");
        }
    }

    public override string ToString() => $"Earlier calls: {Tally}.";
}
