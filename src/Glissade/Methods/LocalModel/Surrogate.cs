using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>The samples in and around a trust region, and the models of the objective and its limits.</summary>
internal sealed class Surrogate
{
    /// <summary>
    /// A fit costs more as the dimension grows, so the work is spread over one more call for so many.
    /// </summary>
    public const int DimensionsPerCall = 12;

    // The noise in a model lies within these shares of what was measured. Outliers and logarithms make it less.
    private const double LeastOfMeasured = 0.5, MostOfMeasured = 1.2;

    // A search that took one scenario for the objective has left many calls in it, whose jumps would pass for the shape
    // of the mean. So a model starts from only so many rounds' worth of each.
    private const int RoundsOfScenario = 2;

    private readonly Leg leg;
    private readonly Likelihood likelihood;
    private readonly ExactPenalty penalty;
    private readonly LimitModel[] allLimits;
    private readonly int n;

    public Surrogate(Leg leg, TrustRegionParameters parameters)
    {
        (this.leg, Parameters, n) = (leg, parameters, leg.Domain.AffineDimension);
        Region = new(leg, parameters);
        Rules = leg.Domain.Rules is { } rules ? new(leg.Domain, rules, Region) : null;
        var noise = leg.Noise.Kind;
        (Samples, Process) = (new(n, parameters), new(new(parameters, noise)));
        likelihood = new(parameters.VarianceRate);
        var criterion = leg.Context.Criterion;
        Objective = leg.Fit is null
            ? new ValueModel(Process, parameters, noise)
            : new ResidualModel(Process, parameters, leg.Context);
        penalty = new(Limits);
        allLimits = [.. Enumerable.Range(0, criterion.LimitCount).Select(j => new LimitModel(j, criterion, Process))];
        Origin = new double[n];

        var known = leg.Context.Ledger.Held.Where(IsOfThisLeg());
        var most = RoundsOfScenario * (n + 2) + (leg.Context.Width ?? 1) - 1;
        if (noise == Glissade.Noise.Seeded && !Process.Kernel.IsNoisy)
            known = known.Where(call => call.Seed == leg.Scenario);
        else if (noise == Glissade.Noise.Seeded)
            known = known.GroupBy(call => call.Seed).SelectMany(calls => calls.Take(most));
        foreach (var call in known)
            Add(leg.Seen(call), noise == Glissade.Noise.Seeded ? call.Seed : 0, calls: 1);
    }

    public TrustRegionParameters Parameters { get; }

    public StepRegion Region { get; }

    public RuleModel? Rules { get; }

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
    private IEnumerable<(Posterior Response, double Multiple)> Responses =>
        LimitResponses.Prepend((Objective.Posterior, 1));

    private IEnumerable<(Posterior Response, double Multiple)> LimitResponses =>
        Limits.Where(limit => limit.Multiplier + limit.LikelyMultiplier > 0)
            .Select(limit => (limit.Posterior, Math.Max(limit.Multiplier, limit.LikelyMultiplier)));

    /// <summary>Takes in the mean of some calls. Null if they failed, or a fit no longer has their residuals.</summary>
    public Sample? Add(Call mean, long scenario, double calls)
    {
        var criterion = leg.Context.Criterion;
        var residuals = leg.Fit is null ? null : mean.Residuals ?? leg.Context.Ledger.Find(mean.Point)?.Residuals;
        if (double.IsNaN(mean.Value) || (leg.Fit is not null && residuals is null))
            return null;
        var results = criterion.Responses(ValueScale.Clamp(mean.Value), mean.Outputs);
        var sample = new Sample(mean.Point, results, scenario, calls)
        {
            Residuals = residuals is null ? null : leg.Fit!.InUnitsOf(leg.Context.Values, residuals),
        };
        Samples.Add(sample);
        return sample;
    }

    public void Fit()
    {
        if (leg.Context.Ledger.Sentinel is { Value: not double.NaN } sentinel)
            Samples.Remove(sample => sentinel.Matches(sample.Results[0]));
        var samples = Samples.Select(Region);
        Limits.Clear();
        foreach (var limit in allLimits)
        {
            if (limit.IsWithinReach(samples.AsSpan(0, SampleSet.Nearer(samples))))
                Limits.Add(limit);
        }

        var rises = Objective.Changes(samples);
        var changes = Limits.ConvertAll(limit => limit.Changes(samples));
        Process.Factorize(samples, Misfits(samples, [rises, .. changes]));
        // A logarithm would bend the objective against its limits, and take a linear one for curved.
        Objective.Condition(isWarped: Limits.Count == 0);
        for (var j = 0; j < Limits.Count; j++)
            Limits[j].Condition(changes[j]);
        penalty.Rescale(Process, Objective, Origin);
    }

    /// <summary>The Hessian of the Lagrangian, by the multipliers of the latest step.</summary>
    public SymmetricMatrix Hessian(Expansion expansion, Linearization objective)
    {
        double[] weights = [.. Objective.LagrangianWeights];
        foreach (var limit in Limits)
            Vec.Move(weights, limit.Multiplier, limit.Posterior.Weights, weights);
        var hessian = expansion.Hessian(weights);
        if (objective.Curvature is { } curvature)
            hessian.Add(1, curvature);
        Rules?.AddCurvature(hessian);
        return hessian;
    }

    /// <summary>The model's value at a point, in the objective's units.</summary>
    public double ValueAt(double[] point) =>
        Objective.FromModel(Objective.Mean(Process.Covariances(Region.ToLocal(point))));

    /// <summary>The directions in the order of how little the samples cover them. Held variables need none.</summary>
    public IEnumerable<(double[] Direction, double Cover)> LeastCovered(double reach)
    {
        var held = (leg.Held is not null ? leg.Domain.Lattice!.Variables : []).Select(Region.Across)
            .Concat(Rules?.Forbidden ?? []);
        var units = held.Select(across => Array.ConvertAll(across, entry => entry / Numbers.Scale(Vec.Norm(across))));
        return Design.LeastCovered(n, Samples.All.Select(sample => Region.ToLocal(sample.Point)).Concat(units), reach);
    }

    /// <summary>
    /// What a step has to lower: the objective and an exact penalty on the worst limit, by the models.
    /// </summary>
    public double Merit(double[] u)
    {
        var covariances = Process.Covariances(u);
        return Objective.Mean(covariances) + penalty.Of(covariances);
    }

    /// <summary>By how much a step from the centre lowers it.</summary>
    public double Decrease(double[] u) => Merit(Origin) - Merit(u);

    /// <summary>The merit by the results of a call.</summary>
    public double Merit(Sample sample) => Objective.ToModel(sample.Results[0]) + penalty.Of(sample);

    /// <summary>Whether a call breaks a limit that the merit leaves out, as it seemed beyond reach.</summary>
    public bool Overlooks(Sample sample) =>
        allLimits.Where((limit, j) => sample.Results[j + 1] > 0 && !Limits.Contains(limit)).Any();

    /// <summary>The merit, unless a limit is predicted to be broken: no gain pays for that.</summary>
    public Rank RankAt(double[] point)
    {
        var u = Region.ToLocal(point);
        var covariances = Process.Covariances(u);
        return new(Limits.Exists(limit => limit.Mean(covariances) > 0) ? 1 : 0, Merit(u));
    }

    /// <summary>Learns the hyperparameters and the region's shape from the latest fit, which is then stale.</summary>
    public void Learn()
    {
        var expansion = new Expansion(Process, Origin);
        var hessian = Hessian(expansion, Objective.Linearize(expansion));
        var derivative = likelihood.Ascend(Process, [.. Objective.Responses, .. LimitResponses]);
        ShapeUpdate.Apply(this, hessian, derivative, Parameters);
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

    /// <summary>Resizes the region, and keeps the same prior.</summary>
    public void Resize(double factor, ReadOnlySpan<double> step = default)
    {
        Region.Resize(factor, step);
        Process.Kernel.Rescale(factor);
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
}
