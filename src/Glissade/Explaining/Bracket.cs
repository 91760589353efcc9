namespace Glissade.Explaining;

/// <summary>
/// Finds where a line uses up what may be lost, or the slack of a limit. Each call is where a power law through the
/// last ones puts that end, so a parabola needs two, and a kink or a step is still found by bisection.
/// </summary>
/// <param name="line">The line.</param>
/// <param name="allowances">For each response, by how much it may rise.</param>
internal sealed class Bracket(Line line, double[] allowances)
{
    // The end is found once it lies between two calls in this ratio. A call is at least its root from both.
    private const double Tight = 1.15;

    // Or once a call has used all but this share of an allowance, which only a law that holds would hit.
    private const double Hit = 0.01;

    // Or once it is within the first share of the other side's length, or the second of the reach.
    private const double NegligibleBesideOther = 0.03, NegligibleShare = 1e-6;

    // A call is at most so many times as far as the last good one. Bisection comes in by the same factor.
    private const double Stride = 4;

    // From so many calls on, every other one bisects.
    private const int TrustedCalls = 4;

    private const double LeastPower = 0.5, UsualPower = 2, MostPower = 8, MostUse = 1e12;

    private readonly SortedList<double, (double Use, double Rise)> calls = [];

    public Line Line => line;

    /// <summary>The distance of each that gave a value, and the change in that.</summary>
    public IEnumerable<(double Distance, double Rise)> Calls =>
        calls.Select(call => (call.Key, call.Value.Rise)).Where(call => double.IsFinite(call.Rise));

    private double Inside => calls.Keys.LastOrDefault(distance => distance < Outside);

    private double Outside => calls.Keys.FirstOrDefault(distance => calls[distance].Use > 1, double.PositiveInfinity);

    /// <param name="distance">Where a call was made.</param>
    /// <param name="changes">Those in its responses, with NaN if it failed.</param>
    public void Add(double distance, double[] changes)
    {
        var uses = changes.Zip(allowances, (change, allowed) => change > 0 ? Math.Min(change / allowed, MostUse) : 0);
        calls[distance] = (double.IsNaN(changes[0]) ? double.PositiveInfinity : uses.Max(), changes[0]);
    }

    /// <summary>Null while it is not known.</summary>
    public double? End(Bracket other)
    {
        var (inside, outside) = (Inside, Outside);
        if (inside >= line.Length || line.Next(inside) >= outside)
            return inside;
        var isHit = !line.IsDiscrete && calls.Count is > 1 and <= TrustedCalls
            && new[] { inside, outside }.Any(at => calls.TryGetValue(at, out var call) && Math.Abs(call.Use - 1) < Hit);
        return isHit || outside <= Math.Max(Tight * inside, Negligible(other))
            ? line.Floor(Math.Clamp(Estimate() ?? inside, inside, Math.Min(outside, line.Length)))
            : null;
    }

    /// <summary>Where to call, while the end is not known.</summary>
    public double Next(Bracket other)
    {
        if (calls.Count == 0)
            return line.Reach;
        var (inside, outside, margin) = (Inside, Outside, Math.Sqrt(Tight));
        var middle = Math.Sqrt(Math.Max(inside, outside / (Stride * Stride)) * outside);
        var guess = calls.Count >= TrustedCalls && calls.Count % 2 == 0 ? middle : Estimate() ?? middle;
        var most = double.IsFinite(outside) ? outside / margin : Stride * inside;
        guess = Math.Min(Math.Max(guess, Math.Max(margin * inside, Negligible(other))), most);
        return Math.Min(Math.Max(line.Floor(guess), line.Next(inside)), line.Length);
    }

    /// <summary>The change in the value at a distance, by the calls on either side of it.</summary>
    public double RiseAt(double distance)
    {
        var known = Calls.ToList();
        var after = Math.Max(known.FindIndex(call => call.Distance >= distance), 0);
        var (first, second) =
            known.Count < 2 ? (default, known[0]) : (known[Math.Max(after - 1, 0)], known[Math.Max(after, 1)]);
        var (before, next) = (after > 0 ? known[after - 1] : default, known[after]);
        return first.Rise * second.Rise > 0
            ? next.Rise * Math.Pow(distance / next.Distance, Math.Max(Power(first, second), after > 0 ? -MostPower : 1))
            : double.Lerp(before.Rise, next.Rise, (distance - before.Distance) / (next.Distance - before.Distance));
    }

    private static double Power((double At, double Size) one, (double At, double Size) other) =>
        Math.Log(other.Size / one.Size) / Math.Log(other.At / one.At);

    private double Negligible(Bracket other) =>
        Math.Max(NegligibleBesideOther * other.Inside, NegligibleShare * line.FullReach);

    /// <summary>By the two calls nearest to the end. Null if they show no law.</summary>
    private double? Estimate()
    {
        var (inside, outside) = (Inside, Outside);
        var near = inside == 0 ? calls.Take(2) : calls.Where(call => call.Key <= outside).TakeLast(2);
        (double At, double Use)[] used = [.. near.Select(call => (call.Key, call.Value.Use))];
        if (used.Length == 0 || used.Any(call => call.Use is 0 or double.PositiveInfinity))
            return null;
        var power = used is [var one, var other] ? Math.Clamp(Power(one, other), LeastPower, MostPower) : UsualPower;
        var (at, use) = used.MinBy(call => Math.Abs(Math.Log(call.Use)));
        return at * Math.Pow(use, -1 / power);
    }
}
