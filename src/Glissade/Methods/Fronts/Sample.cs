using Glissade.Methods.GlobalModel;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>The observations that a front's model may be fitted to, with those that have failed.</summary>
internal sealed class Sample(SolverContext context, Features features)
{
    // Of the nearest, one is left out if it is within this share of its distance from another. For each that is
    // wanted, so many are looked at.
    private const double Crowding = 0.15;
    private const int Candidates = 8;

    // Another option is as far as this share of a number's extent.
    private const double OptionDistance = 0.5;

    public List<Observation> All { get; } = [];

    public static double[] Responses(double value, ReadOnlySpan<double> outputs) =>
        [ValueScale.Clamp(value), .. outputs];

    public void Add(Call call) => Add(
        call.Point, Responses(call.Value, call.Outputs), call.Seed, calls: 1,
        context.Ledger.Weights.Of(call.StandardError));

    public void Add(double[] point, double[] responses, long scenario, int calls, double weight)
    {
        var known = context.Ledger.Sentinel.Matches(responses[0]) ? [double.NaN] : responses;
        All.Add(new(point, features.Of(point), known, scenario, calls) { Weight = weight });
    }

    public double SquareDistance(double[] one, double[] other)
    {
        var square = 0.0;
        for (var i = 0; i < one.Length; i++)
        {
            var difference = i < features.Numbers || one[i] == other[i] ? one[i] - other[i] : OptionDistance;
            square += difference * difference;
        }
        return square;
    }

    /// <summary>So many around some features. A crowd would tell no more than one of it.</summary>
    public Observation[] Nearest(double[] center, int count)
    {
        List<Observation> near = [];
        var queue = new PriorityQueue<Observation, double>(
            All.Where(each => !each.HasFailed).Select(each => (each, SquareDistance(each.Features, center))));
        var crowding = All.Count > count ? Crowding * Crowding : 0;
        for (var left = Candidates * count; left > 0 && near.Count < count; left--)
        {
            if (!queue.TryDequeue(out var next, out var square))
                break;
            if (near.FindLast(each => SquareDistance(each.Features, next.Features) <= crowding * square) is null)
                near.Add(next);
        }
        return [.. near];
    }

    /// <summary>Whether so many of the observations nearest to a point have all failed.</summary>
    public bool FailsAround(double[] point, int neighbors) => context.Failures > 0 && features.Of(point) is var site
        && All.OrderBy(each => SquareDistance(each.Features, site)).Take(neighbors).All(each => each.HasFailed);
}
