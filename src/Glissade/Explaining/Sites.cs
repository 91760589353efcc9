using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>The mean of some calls at one point, in one scenario if that matters.</summary>
internal sealed record Site(Call Mean, int Calls);

/// <summary>Puts the calls of a run in the order in which a local fit should take them.</summary>
internal static class Sites
{
    // The rise that this share of the calls stays below is a usual one, and so is that to the start.
    private const double UsualShare = 0.75;

    /// <summary>
    /// From each octave of distance in turn, and a scenario at a time. A long run makes most of its calls so near the
    /// answer that they say little of its shape.
    /// </summary>
    /// <param name="vicinity">The answer's.</param>
    /// <param name="calls">All that have its choices.</param>
    /// <param name="value">Its value.</param>
    public static IEnumerable<Site> InOrder(Vicinity vicinity, Call[] calls, double value)
    {
        var (noise, random) = (vicinity.Context.Noise.Kind, vicinity.Context.Stream(RandomStream.Explanation)[2]);
        var perSpan = Array.ConvertAll(vicinity.Spans, span => span > 0 ? 1 / span : 0);
        var offset = new double[perSpan.Length];
        double Distance(Site site)
        {
            Vec.Subtract(site.Mean.Point, vicinity.Center, offset);
            Vec.Multiply(offset, perSpan, offset);
            return Vec.Norm(offset);
        }

        // An exact repeat tells nothing new.
        var sites = Usable(vicinity, calls, value)
            .GroupBy(call => (Vec.Hash(call.Point), noise == Noise.Seeded ? call.Seed : 0))
            .Select(repeats => noise == Noise.Independent ? Pooled([.. repeats]) : new(repeats.First(), Calls: 1));
        var scenarios =
            sites.Index().GroupBy(each => noise == Noise.Seeded ? each.Item.Mean.Seed : each.Index, each => each.Item);
        return scenarios.OrderBy(scenario => random[scenario.Key].Uniform)
            .GroupBy(scenario => Math.ILogB(scenario.Max(Distance)))
            .SelectMany(octave => octave.Index()).OrderBy(each => each.Index).SelectMany(each => each.Item);
    }

    /// <summary>A huge value stands for a breakdown, beside which all others would be rounding.</summary>
    private static IEnumerable<Call> Usable(Vicinity vicinity, Call[] calls, double value)
    {
        var rises = calls.Select(call => Math.Abs(call.Value - value)).Where(rise => rise > 0).DefaultIfEmpty();
        var highest = value + Statistics.BreakdownGap * Math.Max(Statistics.Quantile(rises, UsualShare), rises.First());
        return calls.Where(call => call.Value <= highest && vicinity.Context.Criterion.Missing(call.Outputs) is null);
    }

    private static Site Pooled(Call[] repeats) => repeats is [var only] ? new(only, Calls: 1) : new(
        repeats[0] with
        {
            Value = repeats.Sum(call => call.Value / repeats.Length),
            Outputs = [.. repeats[0].Outputs.Select((_, k) => repeats.Sum(call => call.Outputs[k] / repeats.Length))],
        },
        repeats.Length);
}
