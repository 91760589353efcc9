using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The trust-region method for exact values, at about one call a step (Conn, Scheinberg and Vicente, 2009, chapter 10).
/// The centre is the best sample. After a poor step the region contracts, and gets a sample where it has none.
/// </summary>
internal sealed class InterpolationSearch(Leg leg)
{
    // A direction needs a sample below this cover, by the samples within so many radii.
    private const double LeastCover = 0.13, CoverReach = 3;

    // A step below this share of the radius is not worth a call, and the region contracts by the second share.
    private const double ShortestStep = 0.015, ShortContraction = 0.35;

    // On a plateau the region grows by this factor, so many times at most.
    private const double PlateauExpansion = 3;
    private const int MostExpansions = 4;

    // It has converged when neither the gain nor a prediction in its latest steps was above this share of all gain, or
    // above the second share of what separates it from a rival. Those steps are so many, and so many a dimension.
    private const double NegligibleShare = 1e-7, RivalShare = 0.1;
    // Under noise, a gain is negligible below so many deviations.
    private const double NoiseMultiple = 10;

    // A rival that is nearly matched is not worth matching to less than the third share.
    private const double SameShare = 1e-5;
    private const int FewestSteps = 4, StepsPerDimension = 1;

    // A smooth objective converges soon after the region has shrunk so many times. So many steps a dimension later,
    // the objective is taken to have a kink. Only steps that promise so many negligible gains count.
    private const double ClearProspect = 100;
    private const double Shrinkage = 30, RoughSteps = 3;

    private readonly int n = leg.Domain.AffineDimension, width = leg.Context.Options.BatchWidth ?? 1;
    private readonly Surrogate model = new(leg, TrustRegionParameters.Exact);
    private readonly Points points = new(leg.Domain.Dimension);
    private readonly Queue<double> prospects = [];
    private Sample? center, latest;
    private double level = leg.Noise.Level, widest = 1;
    private int expansions, narrowSteps;

    public double[] Center => model.Region.Center;

    public double Value => center?.Results[0] ?? leg.StartValue;

    /// <summary>Whether it keeps gaining in a small region, as it does along a kink.</summary>
    public bool SeemsKinked => narrowSteps > RoughSteps * (n + 2);

    private bool HasConverged =>
        prospects.Count >= FewestSteps + StepsPerDimension * n && prospects.Max() <= Negligible;

    private double Negligible
    {
        get
        {
            var gain = Math.Abs(leg.Context.Reference - Math.Min(Value, leg.Rival));
            var unneeded = Value < leg.Rival
                ? leg.Context.Options.Tolerance / 10 ?? 0
                : RivalShare * (Value - leg.Rival) + SameShare * gain;
            return Math.Max(Math.Max(NegligibleShare * gain, unneeded),
                Math.Max(4 * Numbers.Epsilon * Math.Abs(Value), NoiseMultiple * level));
        }
    }

    public IEnumerable<Probes> Steps()
    {
        center = model.Samples.All.FirstOrDefault(sample => sample.Point.AsSpan().SequenceEqual(leg.Start));
        foreach (var probes in center is null ? Call([leg.Start]) : [])
            yield return probes;
        foreach (var probes in SampleAxes())
            yield return probes;

        Recenter(model.Samples.All);

        var subproblem = new Subproblem(leg, model);
        for (var (k, wasPoor) = (0L, false); !HasConverged; k++)
        {
            leg.Advance(Center, Value, isCalled: true);
            if (model.Samples.All.Count == 0)
                yield break;
            model.Fit();
            if (Recenter(model.Fitted))
                model.Fit();
            if (k % (1 + n / Surrogate.DimensionsPerCall) == 0)
            {
                model.Learn();
                model.Fit();
            }
            if (model.Fitted.All(sample => sample.Results.SequenceEqual(model.Fitted[0].Results))
                && expansions++ < MostExpansions)
            {
                Resize(PlateauExpansion);
                foreach (var probes in Call(Design.Simplex(n, leg.Random[k]).Select(step => model.Place(Center, step))))
                    yield return probes;
                continue;
            }
            var (direction, cover) = wasPoor ? model.LeastCovered(CoverReach).First() : ([], 1);
            if (cover < LeastCover && width == 1)
            {
                wasPoor = false;
                foreach (var probes in Call([Along(direction)]))
                    yield return probes;
                continue;
            }

            var trial = subproblem.Solve();
            var step = model.Region.ToLocal(trial);
            var (before, predicted, length) =
                (model.Merit(center!), model.Merit(model.Origin) - model.Merit(step), Vec.Norm(step));
            var isWorthACall = length >= ShortestStep && predicted > 0;
            foreach (var probes in isWorthACall ? Call([trial, .. Companions(trial, length, leg.Random[k])]) : [])
                yield return probes;
            var ratio = isWorthACall && latest is not null ? (before - model.Merit(latest)) / predicted : 0;
            Resize(isWorthACall ? model.FactorAfter(length, ratio) : ShortContraction, isWorthACall ? step : []);
            Record(Math.Max(predicted, ratio * predicted));
            wasPoor = Surrogate.IsPoor(ratio);
            foreach (var probes in HasConverged && leg.Noise.IsNoisy ? MeasureNoise(leg.Random[k][-1]) : [])
                yield return probes;
        }
        leg.Advance(Center, Value, isCalled: true);
    }

    /// <summary>A first sample along each axis that the calls so far do not cover.</summary>
    private IEnumerable<Probes> SampleAxes()
    {
        var covers = model.LeastCovered(CoverReach).ToList();
        var axes = covers.Count(each => each.Cover > LeastCover) > 1
            ? covers.Where(each => each.Cover <= LeastCover).Select(each => each.Direction)
            : Enumerable.Range(0, n).Select(j => Enumerable.Range(0, n).Select(i => i == j ? 1.0 : 0).ToArray());
        return Call(axes.Select(Along));
    }

    /// <summary>
    /// A point one radius along a direction or against it: where there is room, and then where it is lower.
    /// </summary>
    private double[] Along(double[] direction)
    {
        double[][] sides =
            [model.Place(Center, direction), model.Place(Center, Array.ConvertAll(direction, entry => -entry))];
        double Reach(double[] point) => Math.Abs(Vec.Dot(model.Region.ToLocal(point), direction));
        return sides.Where(side => 2 * Reach(side) >= sides.Max(Reach))
            .MinBy(side => model.Fitted.Length > 0 ? model.Merit(model.Region.ToLocal(side)) : 0)!;
    }

    /// <summary>
    /// What fills a wide batch: a longer and a shorter step, and samples around the trial for the next model.
    /// </summary>
    private IEnumerable<double[]> Companions(double[] trial, double length, RandomKey random)
    {
        double[] longer = [.. trial], shorter = [.. trial];
        Vec.Blend(Center, trial, 2, longer);
        leg.Region.Project(longer);
        Vec.Blend(Center, trial, 0.5, shorter);
        var around = Enumerable.Range(0, width).SelectMany(i => Design.Simplex(n, random[i]))
            .Select(step => model.Place(trial, Array.ConvertAll(step, entry => entry * length / 2)));
        return around.Prepend(shorter).Prepend(longer).Take(width - 1);
    }

    private IEnumerable<Probes> Call(IEnumerable<double[]> wanted)
    {
        points.Clear();
        foreach (var point in wanted.Take((int)Math.Clamp(leg.Remaining, 1, int.MaxValue)))
            points.Add(point, leg.Noise.IsExact ? 0 : leg.Random[-1][leg.Context.Evaluations + points.Count].Seed);
        if (points.Count > 0)
            yield return points;
        Sample?[] samples = [.. Enumerable.Range(0, points.Count).Select(i => double.IsNaN(points.Values[i])
            ? null
            : model.Add([.. points[i]], points.Values[i], points.Outputs(i), scenario: 0, calls: 1))];
        latest = samples.FirstOrDefault();
        Recenter(samples.OfType<Sample>());
    }

    /// <summary>Moves the centre to the sample of least merit. Before there are penalties, limits come first.</summary>
    private bool Recenter(IEnumerable<Sample> samples)
    {
        var before = center;
        center = (center is null ? samples : samples.Prepend(center)).MinBy(sample =>
            model.Limits.Length > 0 && model.Fitted.Length > 0 ? (0, model.Merit(sample))
            : (sample.Results.Skip(1).Select((excess, j) => leg.Context.Limits.Violation(j, excess)).Sum(),
            sample.Results[0]));
        center?.Point.CopyTo(Center);
        return center != before;
    }

    /// <summary>Noise often falls with the value, so it is measured again before it ends the search.</summary>
    private IEnumerable<Probes> MeasureNoise(RandomKey random)
    {
        yield return points.Clear().Add(Center, random[0].Seed).Add(Center, random[1].Seed);
        level = Math.Sqrt(Moments.Of([Value, .. points.Values]).Variance);
    }

    private void Resize(double factor, ReadOnlySpan<double> step = default)
    {
        model.Resize(factor, step);
        widest = Math.Max(widest, model.Region.Radius);
    }

    private void Record(double prospect)
    {
        narrowSteps += model.Region.Radius * Shrinkage < widest && prospect > ClearProspect * Negligible ? 1 : 0;
        prospects.Enqueue(prospect);
        if (prospects.Count > FewestSteps + StepsPerDimension * n)
            prospects.Dequeue();
    }
}
