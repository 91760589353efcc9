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

    // The shape learns in proportion to this power of the share of samples that are not needed for a slope.
    private const double ReadinessPower = 2.5;

    // A step is poor below the first share of its predicted decrease, and good above the second.
    private const double PoorRatio = 0.1, GoodRatio = 0.6;

    // What a poor step leaves of the radius in two dimensions. In n, where more steps are needed to learn why it was
    // poor, so many do the same as n/2. A step that is not poor leaves at least the second share.
    private const double Contraction = 0.6, LeastKept = 0.9;

    // A very short step contracts the region as one of this length does.
    private const double ShortStep = 0.3;

    // A poor step shortens the region along itself by this power of the contraction.
    private const double Shortening = 0.25;

    // No semi-axis grows beyond this share of the set's diameter, or changes by more than e to this power at a time.
    private const double LongestAxis = 0.5, MostReshaping = 0.3;

    // A curvature counts as at least this share of the largest, and this share of the noise.
    private const double LeastCurvature = 0.03, CurvatureNoise = 0.3;

    // The noise in a model lies within these shares of what was measured. Outliers and logarithms make it less.
    private const double LeastOfMeasured = 0.5, MostOfMeasured = 1.2;

    private readonly Leg leg;
    private readonly TrustRegionParameters parameters;
    private readonly Likelihood likelihood;
    private readonly ExactPenalty penalty;
    private readonly int n;
    private double widest = 1;

    public Surrogate(Leg leg, TrustRegionParameters parameters)
    {
        (this.leg, this.parameters, n) = (leg, parameters, leg.Domain.AffineDimension);
        var domain = leg.Domain;
        var share = parameters.FirstRadius * Math.Pow(n, FirstRadiusPower) * domain.Diameter()
            / Vec.Distance(domain.Lower, domain.Upper);
        double Length(double scale, int i) => share * scale * (domain.Upper[i] - domain.Lower[i]);
        Region = new(domain, leg.Start, [.. leg.Scale.Select(Length)]);
        var noise = leg.Noise.Kind;
        (Samples, Objective, likelihood) = (new(n, parameters), new(parameters, noise), new(parameters.VarianceRate));
        Limits = [.. Enumerable.Range(0, leg.Context.Limits.Count).Select(j => new LimitModel(j, parameters, noise))];
        penalty = new(Limits);
        Origin = new double[n];
        FitLattice();

        // A trial of another start is not to be drawn back to the valley that is known, nor to other whole numbers.
        bool IsRival(Call call) => leg.HoldsWhole
            ? leg.Domain.Lattice!.Variables.Any(i => call.Point[i] != leg.Start[i])
            : leg.IsTrial && call.Value < leg.StartValue;
        foreach (var call in leg.Context.Archive.Calls.Where(call => !IsRival(call)))
            Add([.. call.Point], call.Value, call.Outputs, noise == Glissade.Noise.Seeded ? call.Seed : 0, calls: 1);
    }

    public Ellipsoid Region { get; }

    /// <summary>The radius, as a share of the widest so far.</summary>
    public double Narrowing => Region.Radius / widest;

    public SampleSet Samples { get; }

    public ObjectiveModel Objective { get; }

    public LimitModel[] Limits { get; }

    /// <summary>The standard deviation of one call's Lagrangian.</summary>
    public double Noise => Vec.Norm([.. Noises.Select(part => part.Noise)]);

    /// <summary>The model whose noise matters most.</summary>
    public GaussianProcess Noisiest => Noises.MaxBy(part => part.Noise).Process;

    /// <summary>The samples of the latest fit, nearest first.</summary>
    public Sample[] Fitted => Objective.Process.Samples;

    /// <summary>The centre, in local coordinates.</summary>
    public double[] Origin { get; }

    private IEnumerable<(GaussianProcess Process, double Weight)> Lagrangian =>
        Limits.Select(limit => (limit.Process, limit.Multiplier)).Prepend((Objective.Process, 1));

    private IEnumerable<(GaussianProcess Process, double Noise)> Noises => Limits
        .Select(limit => (limit.Process, Math.Max(limit.Multiplier, limit.LikelyMultiplier) * limit.Process.Noise))
        .Prepend((Objective.Process, Objective.Process.Noise));

    public static bool IsPoor(double ratio) => !(ratio > PoorRatio);

    public Sample Add(double[] point, double value, ReadOnlySpan<double> outputs, long scenario, int calls)
    {
        var sample = new Sample(point, [value, .. leg.Context.Limits.Excesses(outputs)], scenario, calls);
        Samples.Add(sample);
        return sample;
    }

    public void Fit()
    {
        // A logarithm would bend the objective against its limits, and take a linear one for curved.
        Objective.Fit(Samples.Select(Region), isWarped: Limits.Length == 0);
        foreach (var limit in Limits)
            limit.Fit(Fitted);
        penalty.Rescale(Objective.Process, Origin);
    }

    /// <summary>The directions in the order of how little the samples cover them. Held variables need none.</summary>
    public IEnumerable<(double[] Direction, double Cover)> LeastCovered(double reach)
    {
        var held = (leg.HoldsWhole ? leg.Domain.Lattice!.Variables : []).Select(Region.Across);
        var units = held.Select(across => Array.ConvertAll(across, entry => entry / Numbers.Scale(Vec.Norm(across))));
        return Design.LeastCovered(n, Samples.All.Select(sample => Region.ToLocal(sample.Point)).Concat(units), reach);
    }

    /// <summary>
    /// What a step has to lower: the objective and an exact penalty on the worst limit, by the models.
    /// </summary>
    public double Merit(double[] u) => Objective.Process.Value(u) + penalty.Of(limit => limit.Value(u));

    /// <summary>The same by the results of a call.</summary>
    public double Merit(Sample sample) =>
        Objective.ToModel(sample.Results[0]) + penalty.Of(limit => limit.ToModel(sample.Results));

    /// <summary>
    /// The point of the feasible region nearest to a step from another, no longer than that step may be.
    /// </summary>
    public double[] Place(double[] from, ReadOnlySpan<double> step)
    {
        var (origin, u) = (Region.ToLocal(from), new double[n]);
        Vec.Move(origin, 1, step, u);
        var point = Region.ToPoint(u);
        leg.Region.Project(point);
        if (Vec.Distance(Region.ToLocal(point), origin) is > 1 and var length)
            Vec.Blend(from, point, 1 / length, point);
        leg.Region.Round(point);
        if (leg.HoldsWhole)
            leg.Domain.Lattice!.Hold(point, leg.Start);
        return point;
    }

    /// <summary>
    /// Learns the hyperparameters and the region's shape from the latest fit, which is then out of date. The shape has
    /// n²/2 numbers, so it changes slowly, and hardly at all until there are more samples than a slope needs.
    /// </summary>
    public void Learn()
    {
        var hessian = new SymmetricMatrix(n);
        foreach (var (process, weight) in Lagrangian)
            process.Differentiate(Origin, hessian, weight);
        var curvatures = hessian.Decompose();
        var floor = LeastCurvature * Numbers.Peak(curvatures.Values) + CurvatureNoise * Noise;
        var change = floor > 0 ? SymmetricMatrix.Of(curvatures, value => Math.Log(Math.Abs(value) + floor)) : hessian;
        SymmetricMatrix[] derivatives = [.. Lagrangian.Select(part => likelihood.Ascend(part.Process))];
        double[] shares = [1, .. Limits.Select(limit => limit.LikelyMultiplier > 0 ? 1.0 : 0)];
        var derivative = SymmetricMatrix.Of(
            n, (i, j) => derivatives.Zip(shares, (each, share) => share * each.Rows[i][j]).Sum() / shares.Sum());
        penalty.Adapt();

        var readiness = Math.Pow(Math.Max(1 - (n + 1.0) / Fitted.Length, 0), ReadinessPower);
        var perDerivative = parameters.LikelihoodRate / Math.Sqrt(Fitted.Length);
        var sum = SymmetricMatrix.Of(n, (i, j) =>
            readiness * (perDerivative * derivative.Rows[i][j] + parameters.CurvatureRate / n * change.Rows[i][j]));
        sum.AddIdentity(-sum.Trace / n);
        Region.Reshape(sum, value => Math.Exp(-Math.Clamp(value, -MostReshaping, MostReshaping)));
    }

    /// <summary>
    /// Takes the measured noise of the objective, and then that of each limit. Replicates show it apart from the
    /// misfit, which the likelihood of their means cannot.
    /// </summary>
    public void SetNoise(double[] measured)
    {
        foreach (var (part, noise) in Lagrangian.Zip(measured).Where(pair => pair.Second > 0))
            part.Process.KnownNoise = (LeastOfMeasured * noise, MostOfMeasured * noise);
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
        var along = step.IsEmpty ? 1 : Math.Pow(factor, factor > 1 ? parameters.Elongation : Shortening);
        if (along != 1)
            Region.Stretch(step, along);
        Region.Scale(factor / Math.Pow(along, 1.0 / n));
        Region.Limit(LongestAxis * leg.Domain.Diameter());
        FitLattice();
        widest = Math.Max(widest, Region.Radius);
        foreach (var (process, _) in Lagrangian)
            process.Kernel.Rescale(factor);
    }

    /// <summary>Keeps the region wide enough to hold the next whole number of each whole variable.</summary>
    private void FitLattice()
    {
        foreach (var variable in leg.HoldsWhole ? [] : leg.Domain.Lattice?.Variables ?? [])
        {
            var across = Region.Across(variable);
            if (leg.Domain.Lattice!.Spacing(Region.Center, variable)
                / Vec.Norm(across) is > 1 and < double.PositiveInfinity and var factor)
                Region.Stretch(across, factor);
        }
    }
}
