namespace Glissade;

/// <summary>
/// An iteration of <see cref="Bundle"/>: measure a plane, then look along two proximal steps and move to the best point
/// found. The Euclidean step is the safer one at kinks, and the BFGS one the faster where the objective looks smooth.
/// </summary>
internal sealed class Descent
{
    private readonly Run run;
    private readonly Resolution resolution;
    private readonly Planes planes;
    private readonly Stencil stencil;
    private readonly BfgsMetric metric;
    private readonly Scout plain, curved;
    private readonly Points trials;
    private readonly double diameter;

    // Where the next plane is to be measured, and how far that is from the centre it was reached from.
    private readonly double[] site;
    private double reach;

    private double spacing, curvature, lastProgress;
    private int sinceProgress, sincePromise;

    public Descent(Run run, Resolution resolution, Planes planes, double[][] basis, double reach)
    {
        (this.run, this.resolution, this.planes, this.reach) = (run, resolution, planes, reach);
        stencil = new(run, basis);
        metric = new(run.Domain, basis);
        plain = new(run.Domain, new Metric(run.Domain), planes);
        curved = new(run.Domain, metric, planes);
        trials = new(run.Domain.Dimension);
        diameter = run.Domain.Diameter();
        site = [.. planes.Center];
        spacing = Math.Min(resolution.Stride, Widest);
        lastProgress = planes.Value;
    }

    /// <summary>At a corner of the graph, it can take a plane for each dimension before any step makes progress.</summary>
    public bool HasStalled => sincePromise >= 5 || sinceProgress >= 20 + 1 * run.Domain.Freedom;

    private double Widest => 0.03 * diameter;

    public double LowerBound() => Math.Max(planes.LowerBound(plain.Step.Active), planes.LowerBound(curved.Step.Active));

    public IEnumerable<Probes> Iterate(RandomKey random)
    {
        stencil.Place(site, nudge: Math.Min(0.3 * Math.Sqrt(spacing * reach), 0.02 * reach), spacing, random);
        for (var fruitless = 0; !stencil.IsComplete && fruitless < 3;)
        {
            var asked = stencil.Count;
            yield return stencil;
            stencil.Collect();
            fruitless = stencil.Count < asked ? 0 : fruitless + 1;
        }

        sinceProgress++;
        if (!stencil.IsComplete)
        {
            // The objective fails nearby: measure closer to where it did not.
            Vec.Blend(site, planes.All.Count > 0 ? planes.Newest.Anchor : run.Domain.Center, 0.5, site);
            yield break;
        }
        sincePromise++;
        if (!Learn(stencil.Plane(resolution)))
            yield break;
        foreach (var probes in LookAround())
            yield return probes;
        AdjustSteps();
        if (planes.Value < lastProgress - resolution.Noise)
            (lastProgress, sinceProgress) = (planes.Value, 0);
    }

    /// <summary>Takes in a plane, and fits the next spacing to it. False if the objective has shown no slope yet.</summary>
    private bool Learn(Cut plane)
    {
        resolution.Observe(plane);
        var slope = Vec.Norm(plane.Normal);
        if (planes.All.Count > 0)
        {
            LearnCurvature(plane);
        }
        else if (slope > 0)
        {
            plain.Tau = curved.Tau = reach / slope;
            curvature = slope / reach;
        }
        else
        {
            spacing = Math.Min(100 * spacing, Widest);
            return false;
        }
        planes.Add(plane);

        // A forward difference errs least where its curvature matches its noise.
        spacing = Math.Clamp(1.5 * Math.Sqrt(resolution.Noise / curvature), 1e-13 * diameter, Widest);
        return true;
    }

    private void LearnCurvature(Cut plane)
    {
        double[] step = new double[site.Length], change = new double[site.Length];
        Vec.Subtract(plane.Anchor, planes.Newest.Anchor, step);
        Vec.Subtract(plane.Normal, planes.Newest.Normal, change);
        var noise = 2 * resolution.Noise * Math.Sqrt(2 * run.Domain.Freedom) / spacing;
        var seen = Math.Max(Vec.Norm(change) - noise, 0) / Math.Max(Vec.Norm(step), spacing);
        curvature = Math.Clamp(seen, curvature / 4, curvature * 4);
        if (seen == 0)
            return;

        // The first pair sets the scale of H (Shanno and Phua, 1978).
        if (planes.All.Count == 1 && Vec.Dot(step, change) > 0)
            curved.Tau = 2 * Vec.Dot(step, step) / Vec.Dot(step, change);
        Vec.Scale(change, curved.Tau, change);
        metric.Update(step, change);
    }

    /// <summary>
    /// The next plane is measured at the best point found. If none beats the centre, it is measured at the better of
    /// the two full steps, where the model is known to be wrong.
    /// </summary>
    private IEnumerable<Probes> LookAround()
    {
        Scout[] scouts = [plain, curved];
        foreach (var scout in scouts)
            scout.Begin();
        planes.Center.CopyTo(site);
        var least = double.PositiveInfinity;

        // Each round keeps the workers waiting, and a run that asks for wide batches has many of them.
        var rounds = run.Options.BatchWidth > 8 ? 2 : Math.Clamp(run.Domain.Freedom / 4, 3, 6);
        for (var round = 0; round < rounds && (scouts = Array.FindAll(scouts, scout => scout.IsLooking)).Length > 0; round++)
        {
            trials.Clear();
            foreach (var scout in scouts)
                trials.Add(scout.Trial, 0);
            yield return trials;
            for (var i = 0; i < scouts.Length; i++)
            {
                var value = trials.Values[i];
                if (value < least && (round == 0 || value < planes.Value || double.IsInfinity(least)))
                {
                    trials[i].CopyTo(site);
                    least = value;
                }
                scouts[i].Tell(value);
            }
        }
        if (Vec.Distance(site, planes.Center) is > 0 and var distance)
            reach = distance;
        planes.Offer(site, least);
    }

    private void AdjustSteps()
    {
        var floor = 3 * resolution.Noise;
        plain.Adjust(floor, growth: 1, retreat: 0.75);
        // The BFGS update shortens the other step by itself.
        curved.Adjust(floor, growth: 0.5, retreat: 1);
        if (Math.Max(plain.Promise, curved.Promise) > floor)
            sincePromise = 0;
    }
}
