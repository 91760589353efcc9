using Glissade.Numerics;
using Glissade.Solving;
using Glissade.Solving.Scheduling;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The trust-region method for exact values, at about one call a step (Conn, Scheinberg and Vicente, 2009, chapter 10).
/// The centre is the best sample. After a poor step the region contracts, and gets a sample where it has none.
/// </summary>
/// <param name="leg">The search.</param>
/// <param name="wantsKinks">Whether it is worth some calls to know of a kink. By default it never is.</param>
internal sealed class InterpolationSearch(Leg leg, Predicate<InterpolationSearch>? wantsKinks = null)
{
    // A direction needs a sample below this cover, by the samples within so many radii.
    private const double LeastCover = 0.25, CoverReach = 3;

    // After a step that is too short to be worth a call, the region contracts by this share.
    private const double ShortContraction = 0.35;

    // A first sample in a failing region is tried again, in a region this much smaller, so many times in all.
    private const double RetryContraction = 0.4;
    private const int MostRetries = 3;

    // On a plateau the region grows by this factor, so many times at most.
    private const double PlateauExpansion = 3;
    private const int MostExpansions = 4;

    // It has converged when every gain and prediction was negligible in n and so many steps.
    private const int FewestSteps = 4;

    // The test of optimality takes the prospects of so many steps, and may be given this many times as long to pass.
    private const int TestedSteps = 3, Patience = 2;

    // After a large gain it goes on for the value's own digits, down to this share of what the test of optimality asks.
    // That test is lenient beside a limit, where the value rises steeply.
    private const double FinestShare = 0.01;

    // In a trial that is behind the best answer, a gain is negligible below this share of the way to that.
    private const double BehindShare = 0.04;

    // A smooth objective converges soon after the region has shrunk so many times. So many steps a dimension later,
    // the objective is tested for a kink. Only steps that promise so many negligible gains count.
    private const double Shrinkage = 30, RoughSteps = 3, ClearProspect = 100;

    // Each test that finds none makes that so many times as many steps.
    private const double SuspicionGrowth = 3;

    // A thin, bent valley slows it too. So after so many such steps the model gets so many samples to show the bend.
    private const double BentSteps = 0.7, SamplesForBends = 50;

    // In a small region a smooth objective has an ℓ of many radii, and a kink looks the same at every scale. So a step
    // counts once at this ℓ, less at a longer one, and at most so many times.
    private const double KinkLength = 8, MostWeight = 6;

    // At a smooth optimum there have been fewer such steps than this, ℓ is longer than this, and the samples are off
    // the model by less than this share of their rise.
    private const double SmoothSteps = 1.3, SmoothLength = 2 * KinkLength, SmoothMisfit = 0.012;

    // A further trial keeps this share of its length from those that are out. Samples lie the second share around it.
    private const double TrialSpacing = 0.3, SampleSpread = 0.5;

    // Those samples take a trial to be at least so long. From the second length on it is also tried twice as long.
    private const double ShortTrial = 0.1, LongTrial = 0.5;

    // A wide run fits the model again, and learns from it, after so many of the scheduler's shares of calls. A fit
    // learns at most so often.
    private const int SharesPerFit = 4, MostLessons = 4;

    private readonly int n = leg.Domain.AffineDimension;
    private readonly Scheduler scheduler = leg.Scheduler;
    private readonly Surrogate model = new(leg, TrustRegionParameters.Interpolating(leg));
    private readonly List<double[]> trialsOut = [];
    private readonly Queue<double[]> design = [];
    private readonly Queue<double> prospects = [];
    private Sample? center, latest;
    private double level = leg.Noise.Level, narrowSteps, logGrowth, violation;
    private double[]? proposal, stretched;
    private int smoothChords, expansions, unfitted, idleSteps, stepsWithoutCall, stepsNoNearer, freeSteps;
    private long simplices;
    private bool wasPoor;

    public double[] Center => Region.Center;

    public double Value => center?.Results[0] ?? leg.StartValue;

    /// <summary>Whether it has kept gaining in a small region, and a <see cref="KinkTest"/> has shown why.</summary>
    public bool HasFoundKink { get; private set; }

    /// <summary>Only then do small prospects show an optimum: along a kink they shrink with the region.</summary>
    public bool SeemsSmooth => n == 1 || (Roughness < SmoothSteps && model.Process.Kernel.Length > SmoothLength
        && model.Objective.Posterior.MisfitShare < SmoothMisfit);

    /// <summary>On a line a kink is a point, and there is nothing to follow.</summary>
    private bool SeemsKinked => n > 1 && Roughness > RoughSteps * Math.Pow(SuspicionGrowth, smoothChords)
        && !HasFoundKink && wantsKinks?.Invoke(this) == true;

    private double Roughness => narrowSteps * Math.Pow(Width, 0.25) / (n + 2);

    private StepRegion Region => model.Region;

    private int Width => leg.Context.Width ?? 1;

    private long Asked => leg.Context.Evaluations + scheduler.Pending;

    private Subproblem Subproblem => field ??= new(leg, model);

    private bool HasConverged => prospects.Count >= FewestSteps + n && prospects.Max() is var most
        && (most <= Unneeded || (most <= Negligible && most <= Precision && !AwaitsTest && !NearsLimits));

    /// <summary>The last of a violation costs next to no merit, but the answer must have none.</summary>
    private bool NearsLimits => violation > 0 && stepsNoNearer < FewestSteps + n;

    /// <summary>
    /// Beside equal values the test of optimality needs calls nearer still, if the answer is no plateau.
    /// </summary>
    private bool AwaitsTest => leg.CanClaimOptimum && !leg.Optimum.Holds && idleSteps < Patience * (FewestSteps + n);

    private double Precision =>
        Math.Clamp(NegligibleShare.ToDescents * Math.Abs(Value), FinestShare * leg.Resolution, leg.Resolution);

    private double Gain => leg.Context.Criterion.Gain(leg.ReferenceValue, Math.Min(Value, leg.ValueToBeat));

    private double Negligible =>
        Math.Max(Math.Max(NegligibleShare.ToDescents * Gain, Unneeded), 4 * Numbers.Epsilon * Math.Abs(Value));

    /// <summary>A gain that nobody wants, or that is lost in the errors of the values.</summary>
    private double Unneeded => Math.Max(Significance.Clear * level, Value < leg.ValueToBeat
        ? leg.Context.Tolerance / 10 ?? 0
        : BehindShare * (Value - leg.ValueToBeat) + NegligibleShare.ToPlans * Gain);

    public IEnumerable<Probes> Steps() => leg.UntilIdle(leg.Overlap(OwnSteps(), FurtherStep));

    private IEnumerable<Probes> OwnSteps()
    {
        center = model.Samples.All.LastOrDefault(sample => sample.Point.AsSpan().SequenceEqual(leg.Start));
        foreach (var probes in center is null ? Call([leg.Start]) : [])
            yield return probes;
        foreach (var probes in SampleAxes())
            yield return probes;
        Recenter(model.Samples.All);

        for (var k = 0L; !HasConverged && stepsWithoutCall < Patience * (FewestSteps + n); k++)
        {
            leg.Advance(Center, Value, isCalled: true);
            if (model.Samples.All.Count == 0)
                yield break;
            Fit(learns: Width > 1 || k % (1 + n / Surrogate.DimensionsPerCall) == 0);
            if (model.Fitted.All(sample => sample.Results.SequenceEqual(model.Fitted[0].Results))
                && expansions++ < MostExpansions)
            {
                model.Resize(PlateauExpansion);
                var corners = Design.Simplex(n, leg.Random[k]);
                foreach (var probes in Call(corners.Select(step => Region.Place(Center, step))))
                    yield return probes;
                continue;
            }
            var (direction, cover) = wasPoor && Width == 1 ? model.LeastCovered(CoverReach).First() : ([], 1);
            if (cover < LeastCover)
            {
                wasPoor = false;
                foreach (var probes in Call([Along(direction)]))
                    yield return probes;
                continue;
            }

            foreach (var probes in Try(proposal = Subproblem.Solve()))
                yield return probes;
            foreach (var probes in SeemsKinked ? TestForKink() : [])
                yield return probes;
            foreach (var probes in HasConverged && leg.Noise.IsNoisy ? MeasureNoise(leg.Random[k][-1]) : [])
                yield return probes;
        }
        leg.Advance(Center, Value, isCalled: true);
    }

    /// <summary>For an idle worker: a trial of the latest model if none like it is out, or else a sample.</summary>
    private IEnumerable<Probes> FurtherStep()
    {
        if (proposal is not null && unfitted >= SharesPerFit * scheduler.Share)
        {
            leg.Advance(Center, Value, isCalled: true);
            Fit(learns: true);
            proposal = Subproblem.Solve();
            if (Region.ToLocal(proposal) is var step && IsWorthACall(step, model.Decrease(step)) && IsApart(step))
                return Try(proposal);
        }
        return Call(Companions(proposal).Take(scheduler.Share));
    }

    private void Fit(bool learns)
    {
        model.Fit();
        if (Recenter(model.Fitted))
            model.Fit();
        var lessons = Width > 1 ? Math.Clamp((double)unfitted / SharesPerFit, 1, MostLessons) : 1;
        for (var i = 0; learns && i < lessons; i++)
        {
            model.Learn();
            model.Fit();
        }
        unfitted = 0;
    }

    private bool IsWorthACall(double[] step, double predicted) =>
        Vec.Norm(step) >= model.Parameters.ShortestStep && predicted > 0;

    private bool IsApart(double[] step) =>
        trialsOut.TrueForAll(other => Vec.Distance(Region.ToLocal(other), step) > TrialSpacing * Vec.Norm(step));

    /// <summary>Calls a trial, and resizes the region by how well the model predicted it.</summary>
    private IEnumerable<Probes> Try(double[] trial)
    {
        var (from, step, logGrowthThen) = (center!, Region.ToLocal(trial), logGrowth);
        var (predicted, length) = (model.Decrease(step), Vec.Norm(step));
        var isWorthACall = IsWorthACall(step, predicted);
        trialsOut.Add(trial);
        foreach (var probes in isWorthACall ? Call([trial]) : [])
            yield return probes;
        trialsOut.Remove(trial);
        stepsWithoutCall++;
        var ratio = isWorthACall && latest is not null && !model.Overlooks(latest)
            ? (model.Merit(from) - model.Merit(latest)) / predicted
            : 0;
        var factor = isWorthACall ? Region.FactorAfter(length, ratio) : ShortContraction;
        // Other steps may have changed the radius since, and only the rest of the change is due.
        var rest = Math.Clamp(factor * Math.Exp(logGrowthThen - logGrowth), Math.Min(factor, 1), Math.Max(factor, 1));
        logGrowth += Math.Log(rest);
        model.Resize(rest, isWorthACall ? step : []);
        Record(Math.Max(predicted, ratio * predicted));
        wasPoor = StepRegion.IsPoor(ratio);
    }

    /// <summary>A first sample along each axis that no call covers, each from the best point so far.</summary>
    private IEnumerable<Probes> SampleAxes()
    {
        var covers = model.LeastCovered(CoverReach).ToList();
        var axes = covers.Count(each => each.Cover > LeastCover) > 1
            ? covers.Where(each => each.Cover <= LeastCover).Select(each => each.Direction)
            : Enumerable.Range(0, n).Select(j => Numbers.Axis(j, n));
        var retries = 0;
        foreach (var batch in axes.Chunk(Width == 1 ? 1 : n))
        {
            foreach (var probes in Call(batch.Select(Along)))
                yield return probes;
            if (latest is not null || leg.Region.Halfspaces.Count == 0 || retries++ >= MostRetries)
                continue;
            model.Resize(RetryContraction);
            foreach (var probes in Call(batch.Select(Along)))
                yield return probes;
        }
    }

    /// <summary>
    /// A point one radius along a direction or against it: where there is room, and then where it is lower.
    /// </summary>
    private double[] Along(double[] direction)
    {
        double[][] sides =
            [Region.Place(Center, direction), Region.Place(Center, Array.ConvertAll(direction, entry => -entry))];
        double Reach(double[] point) => Math.Abs(Vec.Dot(Region.ToLocal(point), direction));
        return sides.Where(side => 2 * Reach(side) >= sides.Max(Reach))
            .MinBy(side => model.Fitted.Length > 0 ? model.Merit(Region.ToLocal(side)) : 0)!;
    }

    /// <summary>A longer step than a trial, and then samples around it for the next model.</summary>
    private IEnumerable<double[]> Companions(double[]? trial)
    {
        var length = trial is null ? 0 : Vec.Norm(Region.ToLocal(trial));
        if (trial != stretched && length > LongTrial)
        {
            double[] longer = [.. stretched = trial!];
            Vec.Blend(Center, trial, 2, longer);
            leg.Region.Project(longer);
            Region.Snap(longer);
            if (!longer.AsSpan().SequenceEqual(trial))
                yield return longer;
        }
        var spread = trial is null ? 1 : SampleSpread * Math.Clamp(length, ShortTrial, 1);
        while (true)
        {
            if (design.Count == 0)
                Array.ForEach(Design.Simplex(n, leg.Random[-2][simplices++]), design.Enqueue);
            yield return Region.Place(trial ?? Center, Array.ConvertAll(design.Dequeue(), entry => spread * entry));
        }
    }

    private IEnumerable<Probes> Call(IEnumerable<double[]> wanted)
    {
        var points = new Points(leg.Domain.Dimension);
        foreach (var point in wanted.Take((int)Math.Clamp(leg.Remaining, 1, int.MaxValue)))
            points.Add(point, leg.Scenario ?? (leg.Noise.IsExact ? 0 : leg.Random[-1][Asked + points.Count].Seed));
        if (points.Count > 0)
            yield return points;
        Sample?[] samples = [.. Enumerable.Range(0, points.Count)
            .Select(i => model.Add(points.CallAt(i, leg.Domain.Dimension), scenario: 0, calls: 1))];
        (latest, unfitted, stepsWithoutCall) = (samples.FirstOrDefault(), unfitted + samples.Length, 0);
        Recenter(samples.OfType<Sample>());
    }

    /// <summary>Moves the centre to the sample of least merit. Before there are penalties, limits come first.</summary>
    private bool Recenter(IEnumerable<Sample> samples)
    {
        var before = center;
        Rank RankOf(Sample sample) =>
            model.Limits.Count > 0 ? new(0, model.Merit(sample)) : leg.Context.Criterion.RankOf(sample.Results);
        if (samples.MinBy(RankOf) is { } best && (center is null || RankOf(best).Beats(RankOf(center))))
            center = best;
        if (center != before && before is not null && model.Fitted.Length > 0)
            Region.FollowSizes(center!.Point);
        center?.Point.CopyTo(Center);
        return center != before;
    }

    private IEnumerable<Probes> TestForKink()
    {
        var test = new KinkTest(leg, model);
        foreach (var probes in test.Steps())
            yield return probes;
        if (test.IsSmooth)
            (narrowSteps, smoothChords) = (0, smoothChords + 1);
        HasFoundKink = !test.IsSmooth;
    }

    /// <summary>Noise often falls with the value, so it is measured again before it ends the search.</summary>
    private IEnumerable<Probes> MeasureNoise(RandomKey random)
    {
        var points = new Points(leg.Domain.Dimension);
        yield return points.Add(Center, random[0].Seed).Add(Center, random[1].Seed);
        level = Math.Sqrt(Moments.Of([Value, .. points.Values]).Variance);
    }

    private void Record(double prospect)
    {
        if (Region.Narrowing * Shrinkage < 1 && prospect > ClearProspect * Negligible)
            narrowSteps += Math.Min(Math.Pow(KinkLength / model.Process.Kernel.Length, 2), MostWeight);
        if (Roughness > BentSteps && leg.Fit is null)
            model.Samples.Spare = SamplesForBends;
        prospects.Enqueue(prospect);
        if (prospects.Count > FewestSteps + n)
            prospects.Dequeue();
        var left = leg.Context.Criterion.RankOf(center!.Results).Violation;
        (violation, stepsNoNearer) = (left, left < violation / 2 ? 0 : stepsNoNearer + 1);
        idleSteps = prospect <= Negligible ? idleSteps + 1 : 0;
        var whole = leg.Fit is null ? Math.Abs(leg.ReferenceValue - Value) : Gain;
        freeSteps = model.Rules?.HasBlocked == true ? 0 : freeSteps + 1;
        model.Rules?.HasBlocked = false;
        if (prospect <= NegligibleShare.ToPlans * whole && freeSteps >= FewestSteps + n && SeemsSmooth)
            leg.Predict(Value, prospects.TakeLast(TestedSteps + n / 2).Max());
    }
}
