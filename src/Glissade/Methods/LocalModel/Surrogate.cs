using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>The trust region, the samples in and around it, and the models of the objective and its limits.</summary>
internal sealed class Surrogate
{
    /// <summary>
    /// A fit costs more as the dimension grows, so the work is spread over one more call for so many.
    /// </summary>
    public const int DimensionsPerCall = 12;

    // A step in many dimensions moves each variable less, so the first radius grows with this power of their number.
    private const double FirstRadiusPower = 0.2;

    // A step is poor below the first share of its predicted decrease, and good above the second.
    private const double PoorRatio = 0.1, GoodRatio = 0.6;

    // What a poor step leaves of the radius in two dimensions. In n, where more steps are needed to learn why it was
    // poor, so many do the same as n/2. A step that is not poor leaves at least the second share.
    private const double Contraction = 0.6, LeastKept = 0.9;

    // A very short step contracts the region as one of this length does.
    private const double ShortStep = 0.3;

    // Along a step, the region grows by this power of its growth in all, and shrinks by this power of its contraction.
    private const double Elongation = 0.35, Shortening = 0.25;

    // No semi-axis grows beyond this share of the set's diameter, were all ranges equal.
    private const double LongestAxis = 0.5;

    // The noise in a model lies within these shares of what was measured. Outliers and logarithms make it less.
    private const double LeastOfMeasured = 0.5, MostOfMeasured = 1.2;

    // A search that took one scenario for the objective has left many calls in it, whose jumps would pass for the shape
    // of the mean. So a model starts from only so many rounds' worth of each.
    private const int RoundsOfScenario = 2;

    private readonly Leg leg;
    private readonly TrustRegionParameters parameters;
    private readonly Likelihood likelihood;
    private readonly ExactPenalty penalty;
    private readonly LimitModel[] allLimits;
    private readonly int n;
    private readonly double[] perRange;
    private readonly double longestAxis;
    private double widest = 1;

    public Surrogate(Leg leg, TrustRegionParameters parameters)
    {
        (this.leg, this.parameters, n) = (leg, parameters, leg.Domain.AffineDimension);
        var domain = leg.Domain;
        double[] ranges = [.. Enumerable.Range(0, domain.Dimension).Select(i => domain.Upper[i] - domain.Lower[i])];
        var fill = domain.Diameter() / Vec.Norm(ranges);
        var share = parameters.FirstRadius * Math.Pow(n, FirstRadiusPower) * fill;
        Region = new(domain, leg.Start, [.. leg.Scale.Zip(ranges, (scale, range) => share * scale * range)]);
        perRange = Array.ConvertAll(ranges, range => range > 0 ? 1 / range : 0);
        longestAxis = LongestAxis * fill * Math.Sqrt(ranges.Count(range => range > 0));
        var noise = leg.Noise.Kind;
        (Samples, Process) = (new(n, parameters), new(new(parameters, noise)));
        likelihood = new(parameters.VarianceRate);
        (Objective, penalty) = (new(Process, parameters, noise), new(Limits));
        allLimits = [.. Enumerable.Range(0, leg.Context.Criterion.LimitCount).Select(j => new LimitModel(j, Process))];
        Origin = new double[n];
        FitLattice();

        var known = leg.Context.Ledger.Calls.Where(IsOfThisLeg());
        var most = RoundsOfScenario * (n + 2) + (leg.Context.Width ?? 1) - 1;
        if (noise == Glissade.Noise.Seeded)
            known = known.GroupBy(call => call.Seed).SelectMany(calls => calls.Take(most));
        foreach (var call in known)
        {
            var value = call.Value + (leg.ExpectedLoss?.Invoke(call.Point) ?? 0);
            Add(call.Point, value, call.Outputs, noise == Glissade.Noise.Seeded ? call.Seed : 0, calls: 1);
        }
    }

    public Ellipsoid Region { get; }

    /// <summary>The radius, as a share of the widest so far.</summary>
    public double Narrowing => Region.Radius / widest;

    public SampleSet Samples { get; }

    public GaussianProcess Process { get; }

    public ObjectiveModel Objective { get; }

    /// <summary>The limits that a step could break, as of the latest fit. The others cost nothing.</summary>
    public List<LimitModel> Limits { get; } = [];

    /// <summary>The standard deviation of one call's Lagrangian.</summary>
    public double Noise => Limits.Count == 0
        ? Objective.Posterior.Noise
        : Vec.Norm([.. Responses.Select(each => each.Multiple * each.Response.Noise)]);

    /// <summary>The response whose noise matters most.</summary>
    public Posterior Noisiest => Responses.MaxBy(each => each.Multiple * each.Response.Noise).Response;

    /// <summary>The samples of the latest fit, nearest first.</summary>
    public Sample[] Fitted => Process.Samples;

    /// <summary>The centre, in local coordinates.</summary>
    public double[] Origin { get; }

    /// <summary>Each with its multiple in the Lagrangian, as it is or is likely to become.</summary>
    private (Posterior Response, double Multiple)[] Responses =>
    [
        (Objective.Posterior, 1),
        .. Limits.Where(limit => limit.Multiplier + limit.LikelyMultiplier > 0)
            .Select(limit => (limit.Posterior, Math.Max(limit.Multiplier, limit.LikelyMultiplier))),
    ];

    public static bool IsPoor(double ratio) => !(ratio > PoorRatio);

    public Sample Add(double[] point, double value, ReadOnlySpan<double> outputs, long scenario, int calls)
    {
        var sample = new Sample(point, leg.Context.Criterion.Responses(value, outputs), scenario, calls);
        Samples.Add(sample);
        return sample;
    }

    public void Fit()
    {
        if (leg.Context.Ledger.Sentinel is { Value: not double.NaN } sentinel)
            Samples.Remove(sample => sentinel.Matches(sample.Results[0]));
        var samples = Samples.Select(Region);
        Limits.Clear();
        Limits.AddRange(allLimits.Where(limit => limit.IsWithinReach(samples.AsSpan(0, SampleSet.Nearer(samples)))));

        var rises = Objective.Rises(samples);
        var changes = Limits.ConvertAll(limit => limit.Changes(samples));
        Process.Factorize(samples, Misfits(samples, [rises, .. changes]));
        // A logarithm would bend the objective against its limits, and take a linear one for curved.
        Objective.Condition(isWarped: Limits.Count == 0);
        foreach (var (j, limit) in Limits.Index())
            limit.Posterior.Condition(changes[j]);
        penalty.Rescale(Process, Objective.Posterior, Origin);
    }

    /// <summary>The weights of the Lagrangian's mean, by the multipliers of the latest step.</summary>
    public double[] Lagrangian()
    {
        double[] weights = [.. Objective.Posterior.Weights];
        foreach (var limit in Limits)
            Vec.Move(weights, limit.Multiplier, limit.Posterior.Weights, weights);
        return weights;
    }

    /// <summary>The model's value at a point, in the objective's units.</summary>
    public double ValueAt(double[] point) =>
        Objective.FromModel(Objective.Posterior.Mean(Process.Covariances(Region.ToLocal(point))));

    /// <summary>The directions in the order of how little the samples cover them. Held variables need none.</summary>
    public IEnumerable<(double[] Direction, double Cover)> LeastCovered(double reach)
    {
        var held = (leg.Held is not null ? leg.Domain.Lattice!.Variables : []).Select(Region.Across);
        var units = held.Select(across => Array.ConvertAll(across, entry => entry / Numbers.Scale(Vec.Norm(across))));
        return Design.LeastCovered(n, Samples.All.Select(sample => Region.ToLocal(sample.Point)).Concat(units), reach);
    }

    /// <summary>
    /// What a step has to lower: the objective and an exact penalty on the worst limit, by the models.
    /// </summary>
    public double Merit(double[] u)
    {
        var covariances = Process.Covariances(u);
        return Objective.Posterior.Mean(covariances) + penalty.Of(covariances);
    }

    /// <summary>The same by the results of a call.</summary>
    public double Merit(Sample sample) => Objective.ToModel(sample.Results[0]) + penalty.Of(sample);

    /// <summary>The merit, unless a limit is predicted to be broken: no gain pays for that.</summary>
    public Rank RankAt(double[] point)
    {
        var u = Region.ToLocal(point);
        var covariances = Process.Covariances(u);
        return new(Limits.Exists(limit => limit.Mean(covariances) > 0) ? 1 : 0, Merit(u));
    }

    /// <summary>
    /// The point of the feasible region nearest to a step from another, no longer than that step may be.
    /// </summary>
    public double[] Place(double[] from, ReadOnlySpan<double> step)
    {
        var (origin, u) = (Region.ToLocal(from), new double[n]);
        Vec.Move(origin, 1, step, u);
        var point = Region.ToPoint(u);
        Approach(from, point);
        if (Vec.Distance(Region.ToLocal(point), origin) is > 1 and var length)
            Vec.Blend(from, point, 1 / length, point);
        Round(point);
        return point;
    }

    public void Round(double[] point)
    {
        leg.Region.Round(point);
        if (leg.Held is { } whole)
            leg.Domain.Lattice!.Hold(point, whole);
    }

    /// <summary>
    /// Projects a point onto the set as shrunk about another, so that it goes only part of the way to the boundary.
    /// Many objectives are steep there, and one such value outweighs many others under noise.
    /// </summary>
    public void Approach(double[] from, double[] point)
    {
        if (parameters.BoundaryShare < 1 && leg.Domain.Lattice is null)
        {
            Vec.Blend(from, point, 1 / parameters.BoundaryShare, point);
            leg.Domain.Project(point, point);
            Vec.Blend(from, point, parameters.BoundaryShare, point);
        }
        leg.Region.Project(point);
    }

    /// <summary>Learns the hyperparameters and the region's shape from the latest fit, which is then stale.</summary>
    public void Learn()
    {
        var hessian = new Expansion(Process, Origin).Hessian(Lagrangian());
        ShapeUpdate.Apply(this, hessian, likelihood.Ascend(Process, Responses), parameters);
        penalty.Adapt();
    }

    /// <summary>
    /// Takes the measured noise of the objective, and then that of each limit. Replicates show it apart from the
    /// misfit, which the likelihood of their means cannot.
    /// </summary>
    public void SetNoise(double[] measured)
    {
        var responses = allLimits.Select(limit => limit.Posterior).Prepend(Objective.Posterior);
        foreach (var (response, noise) in responses.Zip(measured).Where(pair => pair.Second > 0))
            response.KnownNoise = (LeastOfMeasured * noise, MostOfMeasured * noise);
    }

    /// <summary>
    /// The factor for the radius after a step of some length, which gained a share of its prediction.
    /// </summary>
    public double FactorAfter(double length, double ratio) => IsPoor(ratio)
        ? Math.Cbrt(Math.Max(length, ShortStep)) * Math.Pow(Contraction, 2.0 / Math.Max(n, 2))
        : Math.Max(ratio > GoodRatio ? parameters.Expansion * length : length, LeastKept);

    /// <summary>Multiplies the radius. Growth goes in part to the direction of a step, if there was one.</summary>
    public void Resize(double factor, ReadOnlySpan<double> step = default)
    {
        var along = step.IsEmpty ? 1 : Math.Pow(factor, factor > 1 ? Elongation : Shortening);
        if (along != 1)
            Region.Stretch(step, along);
        Region.Scale(factor / Math.Pow(along, 1.0 / n));
        Region.Limit(longestAxis, perRange);
        FitLattice();
        widest = Math.Max(widest, Region.Radius);
        Process.Kernel.Rescale(factor);
    }

    /// <summary>
    /// Before the centre moves: where bounds are too loose to give a variable's scale, its size does, so the region
    /// grows and shrinks with that as it would in logarithms.
    /// </summary>
    public void FollowSizes(double[] next)
    {
        if (leg.Scale.Min() >= 1)
            return;
        var growth = new SymmetricMatrix(n);
        for (var i = 0; i < next.Length; i++)
        {
            var across = Region.Across(i);
            if (leg.Scale[i] >= 1 || Vec.Norm(across) is not (> 0 and var width))
                continue;
            var factor = (Math.Abs(next[i]) + width) / (Math.Abs(Region.Center[i]) + width);
            Vec.Scale(across, 1 / width, across);
            growth.AddOuter(Math.Log(factor), across);
        }
        Region.Reshape(growth, Math.Exp);
    }

    /// <summary>An exact sample is the less like a quadratic the higher it is. Under noise that favours luck.</summary>
    private double[] Misfits(Sample[] samples, double[][] responses)
    {
        if (Process.Kernel.IsNoisy)
            return Array.ConvertAll(samples, sample => sample.Square * sample.Square);
        var misfits = new double[samples.Length];
        foreach (var changes in responses)
        {
            var peak = Numbers.Scale(Numbers.Peak(changes));
            for (var i = 0; i < misfits.Length; i++)
                misfits[i] = Math.Max(misfits[i], changes[i] / peak * (changes[i] / peak));
        }
        return misfits;
    }

    /// <summary>A trial is not to be drawn back to a known valley, nor a leg to other whole numbers.</summary>
    private Func<Call, bool> IsOfThisLeg()
    {
        if (leg.Held is { } whole)
            return call => Array.TrueForAll(leg.Domain.Lattice!.Variables, i => call.Point[i] == whole[i]);
        var criterion = leg.Context.Criterion;
        var start = leg.Context.Ledger.Find(leg.Start) is { } first ? criterion.RankOf(first) : Rank.Worst;
        return call => !leg.IsTrial || (call.Value >= leg.StartValue && !criterion.RankOf(call).Beats(start));
    }

    /// <summary>Keeps the region wide enough to hold the next whole number of each whole variable.</summary>
    private void FitLattice()
    {
        foreach (var variable in leg.Held is not null ? [] : leg.Domain.Lattice?.Variables ?? [])
        {
            var across = Region.Across(variable);
            if (leg.Domain.Lattice!.Spacing(Region.Center, variable)
                / Vec.Norm(across) is > 1 and < double.PositiveInfinity and var factor)
                Region.Stretch(across, factor);
        }
    }
}
