using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// What the responses of a call mean: a value to lower, and for each limit on an output an excess g to keep at or
/// below zero. An output that is limited on both sides has two limits.
/// </summary>
internal sealed class Criterion
{
    // No call would hit a single number, so equal limits are the first share of their size apart. If the output's own
    // misses in its first calls are larger, they take the place of that size up to 1, and count by the second share
    // beyond.
    private const double EqualityShare = 1e-6, RoundingShare = 1e-12;
    private const int CalibratingCalls = 5;

    // A gain counts as at most so many times the loss that is left.
    private const double LossesInGain = 10;

    private readonly (int Output, int Sign, double Bound)[] limits;

    // For each limit, the largest miss in the first calls, and how many of those there have been.
    private readonly (double Largest, int Calls)[] misses;

    // For each limit, the power of two that makes its excesses moderate. Zero until some excess has shown their size.
    private readonly double[] factors;

    // For each limit, how far a search may go beyond it.
    private readonly double[] rooms;

    public Criterion(IReadOnlyList<Output> outputs, FitCriterion? fit = null)
    {
        (Outputs, Fit) = ([.. outputs], fit);
        limits = [.. Outputs.SelectMany(LimitsOf)];
        Objectives = [Response.Value, .. Outputs.Index().Where(each => each.Item.Goal is not null)
            .Select(each => Response.Output(each.Index))];
        factors = Array.ConvertAll(limits, limit => FactorFor(limit.Bound));
        misses = new (double, int)[limits.Length];
        rooms = [.. Enumerable.Range(0, LimitCount).Select(j => IsEquality(j) ? Tolerance(j) : 0)];
    }

    public IReadOnlyList<Output> Outputs { get; }

    /// <summary>Null unless the value is the loss of residuals.</summary>
    public FitCriterion? Fit { get; }

    /// <summary>The value, and then each output that has a goal.</summary>
    public Response[] Objectives { get; }

    public bool IsTradeoff => Objectives.Length > 1;

    public int LimitCount => limits.Length;

    public int OutputOf(int limit) => limits[limit].Output;

    public Response ResponseOf(int limit) => Response.Output(OutputOf(limit));

    /// <summary>1 for an upper limit, and −1 for a lower one.</summary>
    public int SideOf(int limit) => limits[limit].Sign;

    /// <summary>The value, and each output that has a goal or a limit.</summary>
    public IEnumerable<Response> Judged => Objectives.Union(Enumerable.Range(0, LimitCount).Select(ResponseOf));

    /// <summary>−1 for an output that is to be large, and otherwise 1.</summary>
    public int SignOf(Response objective) => OutputOf(objective) is { Goal: Goal.Maximize } ? -1 : 1;

    /// <summary>Those of a call, each the better the smaller it is.</summary>
    public double[] ObjectivesOf(double value, ReadOnlySpan<double> outputs)
    {
        var objectives = Numbers.Repeat(value, Objectives.Length);
        for (var j = 1; j < objectives.Length; j++)
            objectives[j] = SignOf(Objectives[j]) * outputs[Objectives[j].Index - 1];
        return objectives;
    }

    public int WorseSideOf(Response response) => OutputOf(response) is { AtLeast: not null, AtMost: null } ? -1 : 1;

    /// <summary>
    /// Whether it has a limit between 0 and 1, which is on a chance if its calls give only those two.
    /// </summary>
    public bool IsChance(Response response) =>
        OutputOf(response) is { AtLeast: > 0 and < 1 } or { AtMost: > 0 and < 1 };

    /// <summary>By how much an output misses a limit beyond its tolerance, in the user's units.</summary>
    public double Miss(int limit, double output) => SideOf(limit) * (output - limits[limit].Bound) - Tolerance(limit);

    /// <summary>Half of the range in which its output counts as met, which may be infinite.</summary>
    public double HalfWidth(int limit) => Outputs[OutputOf(limit)] is { AtLeast: { } least, AtMost: { } most }
        ? (most - least) / 2 + Tolerance(limit)
        : double.PositiveInfinity;

    /// <summary>g: how far the limit is broken, and negative where it holds. Only equal limits are widened.</summary>
    public double Excess(int limit, ReadOnlySpan<double> outputs) =>
        SizeOf(limit, SideOf(limit) * (outputs[OutputOf(limit)] - limits[limit].Bound) - rooms[limit]);

    /// <summary>A change in a limit's output, in the units of its excess.</summary>
    public double SizeOf(int limit, double change) =>
        ValueScale.Clamp(factors[limit] == 0 ? change : factors[limit] * change);

    /// <summary>The value, and then every g.</summary>
    public double[] Responses(double value, ReadOnlySpan<double> outputs)
    {
        var responses = new double[1 + LimitCount];
        responses[0] = value;
        for (var j = 0; j < LimitCount; j++)
            responses[j + 1] = Excess(j, outputs);
        return responses;
    }

    /// <summary>The sum of the broken limits' excesses, each as a share of its limit. Zero if all are met.</summary>
    public double Violation(ReadOnlySpan<double> outputs)
    {
        var total = 0.0;
        for (var j = 0; j < LimitCount; j++)
            total += Violation(j, Excess(j, outputs));
        return total;
    }

    public Rank RankOf(double value, ReadOnlySpan<double> outputs) =>
        double.IsNaN(value) ? Rank.Worst : new(Violation(outputs), value);

    public Rank RankOf(Call call) => RankOf(call.Value, call.Outputs);

    /// <summary>The same for <see cref="Responses"/>, which may be means or predictions.</summary>
    public Rank RankOf(ReadOnlySpan<double> responses)
    {
        var total = 0.0;
        for (var j = 0; j < LimitCount; j++)
            total += Violation(j, responses[j + 1]);
        return double.IsNaN(responses[0]) ? Rank.Worst : new(total, responses[0]);
    }

    /// <summary>
    /// The gain from one value to another, of which a negligible change is a share. A value that has come near to zero
    /// is likely a loss, as that of a fit surely is, and what is left of it matters however bad the start was.
    /// </summary>
    public double Gain(double from, double to)
    {
        var (gain, leastShare) = (Math.Abs(from - to), Fit is null ? NegligibleShare.ToDescents : Numbers.Epsilon);
        return Math.Min(gain, Math.Max(LossesInGain * Math.Abs(to), leastShare * gain));
    }

    /// <summary>An unbiased estimate of a loss may be negative, though the loss is not.</summary>
    public double Possible(double estimate) => Fit is null ? estimate : Math.Max(estimate, 0);

    /// <summary>The first output with a limit or a goal that is absent or not finite.</summary>
    public Output? Missing(ReadOnlySpan<double> outputs)
    {
        for (var k = 0; k < Outputs.Count; k++)
        {
            if (Outputs[k].IsRequired && (k >= outputs.Length || !double.IsFinite(outputs[k])))
                return Outputs[k];
        }
        return null;
    }

    /// <summary>A limit of zero takes its scale from the first output that differs from it.</summary>
    public void Calibrate(ReadOnlySpan<double> outputs)
    {
        for (var j = 0; j < LimitCount; j++)
        {
            factors[j] = factors[j] > 0 ? factors[j] : FactorFor(outputs[OutputOf(j)]);
            var miss = Math.Abs(outputs[OutputOf(j)] - limits[j].Bound);
            if (miss > 0 && misses[j].Calls < CalibratingCalls)
                misses[j] = (Math.Max(misses[j].Largest, miss), misses[j].Calls + 1);
            rooms[j] = IsEquality(j) ? Tolerance(j) : 0;
        }
    }

    private Output? OutputOf(Response response) => response.Index > 0 ? Outputs[response.Index - 1] : null;

    public bool IsEquality(int limit) => Outputs[OutputOf(limit)] is var output && output.AtLeast == output.AtMost;

    private double Tolerance(int limit) => Outputs[OutputOf(limit)].Tolerance ?? (!IsEquality(limit) ? 0 : Math.Max(
        EqualityShare * Math.Max(Math.Abs(limits[limit].Bound), Math.Min(misses[limit].Largest, 1)),
        RoundingShare * misses[limit].Largest));

    private static double FactorFor(double size) => size == 0 ? 0 : Math.ScaleB(1, ValueScale.ShiftFor(size));

    private double Violation(int limit, double excess) =>
        Math.Max(excess, 0) / (limits[limit].Bound is not 0 and var bound ? SizeOf(limit, Math.Abs(bound)) : 1);

    private static IEnumerable<(int Output, int Sign, double Bound)> LimitsOf(Output output, int index)
    {
        if (output.AtLeast is { } least)
            yield return (index, -1, least);
        if (output.AtMost is { } most)
            yield return (index, 1, most);
    }
}
