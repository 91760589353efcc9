using Glissade.Cuts;
using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The merit's expansion at u, less its quadratic about the centre. Each plane of the objective gives one plane as it
/// is, and one with the penalty on each limit. A loss with kinks has too many, so they are added as steps need them.
/// </summary>
internal sealed class MeritPlanes : PlaneModel
{
    // The planes describe the objective well enough at a step if they miss this share of its predicted change.
    private const double Slack = 0.03;

    // The most planes of the objective, for each dimension and two more.
    private const int MostPerDimension = 5;

    private readonly Surrogate model;
    private readonly Linearization objective;
    private readonly double[] u, tilt;
    private readonly List<(double[] Slope, double Level)> penalties = [];
    private readonly List<(double[] At, double[] Slope, double Level)> own = [];

    /// <param name="model">Its latest fit.</param>
    /// <param name="expansion">At u.</param>
    /// <param name="objective">Likewise.</param>
    /// <param name="tilt">What the quadratic adds to every slope at the centre.</param>
    public MeritPlanes(Surrogate model, Expansion expansion, Linearization objective, double[] tilt)
        : base(model.Region.Center)
    {
        (this.model, this.objective, u, this.tilt) = (model, objective, expansion.Point, [.. tilt]);
        var covariances = model.Limits.Count > 0 ? model.Process.Covariances(u) : [];
        penalties.Add((new double[u.Length], 0));
        foreach (var limit in model.Limits)
        {
            var normal = expansion.Gradient(limit.Posterior.Weights);
            var level = limit.Penalty * (limit.Mean(covariances) + limit.Margin - Vec.Dot(normal, u));
            penalties.Add((Array.ConvertAll(normal, entry => limit.Penalty * entry), level));
        }
        var first = objective.PlaneAt(new double[u.Length]);
        own.Add((new double[u.Length], first.Slope, first.Level));
        Slope = penalties.Max(penalty => Vec.Norm(SlopeOf(first.Slope, penalty.Slope)));
    }

    /// <summary>That of the steepest of the first planes, in local coordinates.</summary>
    public double Slope { get; }

    /// <summary>Lays down the first planes, with a slope that is added to all.</summary>
    public void Begin(double[] further)
    {
        Vec.Move(tilt, 1, further, tilt);
        AddPlanes(own[0].Slope, own[0].Level);
    }

    /// <summary>Adds the objective's plane at a point. False if those so far will do.</summary>
    public bool TryRefine(double[] point)
    {
        if (!objective.HasKinks || own.Count >= MostPerDimension * (u.Length + 2))
            return false;
        var step = StepTo(point);
        var (slope, level) = objective.PlaneAt(step);
        var known = own.Max(plane => plane.Level + Vec.Dot(plane.Slope, step));
        if (!(level + Vec.Dot(slope, step) - known > Slack * Math.Abs(known)))
            return false;
        own.Add((step, slope, level));
        AddPlanes(slope, level);
        return true;
    }

    /// <summary>Gives the models the multipliers of the best step, from the weights of its planes.</summary>
    public void SetMultipliers(double[] point, ActiveCuts active)
    {
        var weights = Planes.Select(active.WeightOf).Chunk(penalties.Count).ToList();
        foreach (var (j, limit) in model.Limits.Index())
            limit.Multiplier = limit.Penalty * weights.Sum(each => each[j + 1]);
        objective.SetMultipliers(
            StepTo(point), own.Select((plane, i) => (plane.At, weights[i].Sum())).Where(plane => plane.Item2 > 0));
    }

    /// <summary>From u to a point, with the quadratic.</summary>
    public double Decrease(double[] point, SymmetricMatrix hessian)
    {
        double At(double[] v) => Vec.Dot(v, Rows.Multiply(hessian.Rows, v)) / 2 + Vec.Dot(tilt, v)
            + own.Max(plane => plane.Level + Vec.Dot(plane.Slope, v) - Vec.Dot(plane.Slope, u))
            + penalties.Max(penalty => penalty.Level + Vec.Dot(penalty.Slope, v));
        return At(u) - At(model.Region.ToLocal(point));
    }

    private double[] StepTo(double[] point)
    {
        var step = model.Region.ToLocal(point);
        Vec.Subtract(step, u, step);
        return step;
    }

    private double[] SlopeOf(double[] ofObjective, double[] ofPenalty) =>
        [.. tilt.Select((entry, k) => ofObjective[k] + entry + ofPenalty[k])];

    private void AddPlanes(double[] slope, double level)
    {
        var atCenter = objective.HasKinks ? level - Vec.Dot(slope, u) : 0;
        foreach (var penalty in penalties)
        {
            var normal = Rows.Combine(model.Region.Duals, SlopeOf(slope, penalty.Slope));
            Planes.Add(new(Center, 0, normal, CutKind.Plane) { Level = atCenter + penalty.Level });
        }
    }
}
