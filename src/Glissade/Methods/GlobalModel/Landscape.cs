using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// A model of the objective and its limits over the whole set and all combinations. It keeps a bounded number of
/// observations, so its cost does not grow with the budget.
/// </summary>
internal sealed class Landscape
{
    /// <summary>A fit costs the cube of the observations.</summary>
    public const int Capacity = 160;

    // The kernel takes as many steps for a fit as cost about one at this size, up to the second number.
    private const double OneStepSize = 110, MostSteps = 6;

    // Exact calls of one combination within this distance count as one, the better.
    private const double SamePlace = 0.01;

    // So many of the best are never dropped.
    private const int Elite = 10;

    // A rise counts as at most so many typical ones. It is taken by its logarithm beyond one of these shares of the
    // largest, whichever is likeliest (Box and Cox, 1964), if that is so many times the noise.
    private const double MostRise = 1000, LeastNoises = 3;
    private static readonly double[] WarpShares = [1000, 0.3, 0.05, 0.01];

    // Beyond so many limits, those that were broken least often are left out.
    private const int MostLimits = 8;

    // No call would meet an equality, so it counts as met within this share of its typical excess.
    private const double EqualityShare = 0.3;

    private readonly SolverContext context;
    private readonly MixedProcess process;
    private readonly List<Observation> observations = [];
    private readonly Dictionary<Observation, double> surprises = new(ReferenceEqualityComparer.Instance);
    private MixedProcess.Response[] responses = [];
    private Observation[] fitted = [];
    private double[][] values = [];
    private (double Least, double Scale) warp;
    private bool isStale;

    public Landscape(Leg leg)
    {
        (context, Features) = (leg.Context, new(leg));
        process = new(new(Features, leg.Noise.Kind));
    }

    public Features Features { get; }

    public IReadOnlyList<Observation> Observations => observations;

    public bool HasValues => observations.Exists(each => !each.HasFailed);

    /// <summary>The standard deviation of one call's noise, on the model's scale.</summary>
    public double Noise => responses[0].Amplitude * Math.Sqrt(process.Kernel.White);

    /// <summary>That of the observed values, likewise.</summary>
    public double Spread { get; private set; }

    /// <summary>Takes in the mean of some calls.</summary>
    public void Add(double[] point, double[] results, long scenario, int calls, double weight)
    {
        results = [ValueScale.Clamp(results[0]), .. results.Skip(1)];
        var added = new Observation(point, Features.Of(point), results, scenario, calls) { Weight = weight };
        bool IsSame(Observation other) => Features.Distance(other.Features, added.Features) <= SamePlace;
        if (context.Noise.IsExact && observations.FindAll(IsSame) is [_, ..] same)
        {
            if (!same.TrueForAll(other => RankOf(added).Beats(RankOf(other))))
                return;
            observations.RemoveAll(IsSame);
        }
        observations.Add(added);
        isStale = true;
        if (observations.Count > Capacity)
            observations.Remove(LeastUseful());
    }

    public Rank RankOf(Observation observation) => context.Criterion.RankOf(observation.Responses);

    /// <param name="pending">
    /// Points whose calls are out. They are taken to give what is predicted (Ginsbourger, Le Riche and Carraro, 2010).
    /// </param>
    public void Fit(IReadOnlyList<double[]> pending)
    {
        if (isStale)
            Learn();
        process.Factorize(fitted);
        responses = Array.ConvertAll(values, process.Condition);
        if (pending.Count == 0)
            return;
        var predictions = pending.Select(point => Predict(point).Means).ToList();
        var expected = pending.Select((point, k) =>
            fitted[^1] with { Features = Features.Of(point), Scenario = long.MinValue + k, Weight = 1 });
        process.Factorize([.. fitted, .. expected]);
        for (var j = 0; j < responses.Length; j++)
        {
            var response = process.Condition([.. values[j], .. predictions.Select(means => means[j])]);
            responses[j] = response with { Amplitude = responses[j].Amplitude };
        }
    }

    public Prediction Predict(double[] point)
    {
        context.Domain.Checkpoint?.Invoke();
        var means = new double[responses.Length];
        var (whole, relative) = process.Predict(Features.Of(point), responses, means);
        var deviations = Array.ConvertAll(responses, response => whole * response.Amplitude);
        deviations[0] = relative * responses[0].Amplitude;
        return new(means, deviations);
    }

    /// <summary>From the model's scale to that of the values.</summary>
    public double ToValue(double mean) => warp.Least + warp.Scale * double.ExpM1(mean);

    private void Learn()
    {
        fitted = [.. observations];
        process.Factorize(fitted);
        values = [Warped(), .. BrokenLimits().Select(Excesses)];
        Spread = Math.Sqrt(Moments.Of(values[0]).Variance);
        var steps = Math.Clamp(Math.Pow(OneStepSize / fitted.Length, 3), 1, MostSteps);
        for (var k = 0; k < steps; k++)
        {
            if (k > 0)
                process.Factorize(fitted);
            surprises.Clear();
            foreach (var (a, surprise) in process.Learn(Array.ConvertAll(values, process.Condition)).Index())
                surprises[fitted[a]] = surprise;
        }
        isStale = false;
    }

    /// <summary>A failed call counts as the worst.</summary>
    private double[] Warped()
    {
        var least = fitted.Where(each => !each.HasFailed).Min(each => each.Responses[0]);
        var rises = Array.ConvertAll(fitted, each => each.Responses[0] - least);
        var typical = Numbers.Scale(Statistics.Quantile(rises.Where(rise => rise > 0), 0.75));
        var largest = Math.Min(rises.Aggregate(typical, double.MaxNumber), MostRise * typical);
        rises = Array.ConvertAll(rises, rise => double.MinNumber(rise, largest));

        double[] On(double scale) => Array.ConvertAll(rises, rise => double.LogP1(rise / scale));
        double Deviance(double scale) =>
            rises.Length * Math.Log(process.Condition(On(scale)).Amplitude) + rises.Sum(rise => Math.Log(scale + rise));
        var noise = context.Noise.IsExact ? 0 : context.Noise.Error / Math.Sqrt(fitted[^1].Calls);
        warp = (least, WarpShares.Select(share => Math.Max(share * largest, LeastNoises * noise)).MinBy(Deviance));
        return On(warp.Scale);
    }

    private IEnumerable<int> BrokenLimits() => Enumerable.Range(0, context.Criterion.LimitCount)
        .Select(limit => (Limit: limit, Count: fitted.Count(each => each.Responses[limit + 1] > 0)))
        .Where(each => each.Count > 0).OrderByDescending(each => each.Count).Take(MostLimits)
        .Select(each => each.Limit);

    private double[] Excesses(int limit)
    {
        var excesses = Array.ConvertAll(fitted, each => each.HasFailed ? double.NaN : each.Responses[limit + 1]);
        var typical = Numbers.Scale(Statistics.Median(excesses.Select(Math.Abs)));
        var width = context.Criterion.SizeOf(limit, context.Criterion.HalfWidth(limit));
        var room = Math.Max(EqualityShare - width / typical, 0);
        return Array.ConvertAll(excesses, excess =>
            double.IsNaN(excess) ? 0 : Math.Asinh(Math.Clamp(excess / typical, -MostRise, MostRise)) - room);
    }

    /// <summary>One that the others predict well, and is far down the ranks. The newest is not judged yet.</summary>
    private Observation LeastUseful() => observations.OrderBy(RankOf).Index().Skip(Elite)
        .MinBy(each => surprises.GetValueOrDefault(each.Item, 1) * each.Item.Calls / each.Index).Item;
}
