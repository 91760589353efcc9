using Glissade.Cuts;
using Glissade.Failures;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Looks along two proximal steps, moves the centre to the best point found, and says where the next plane should be
/// measured. The Euclidean step is the safer one at kinks, and the BFGS one the faster where the objective is smooth.
/// </summary>
internal sealed class TrialSteps(SolverContext context, HiddenConstraints constraints, BoundarySingularity singularity, CuttingPlaneModel planes, BfgsMetric metric, double reach)
{
    private readonly CurveSearch plain = new(context.Domain, new Metric(context.Domain), planes, constraints, singularity);
    private readonly CurveSearch curved = new(context.Domain, metric, planes, constraints, singularity);
    private readonly Points trials = new(context.Domain.Dimension);
    private readonly double[] best = new double[context.Domain.Dimension];
    private double least;
    private int weakSteps;

    /// <summary>Where the next plane is to be measured.</summary>
    public double[] Site { get; } = [.. planes.Center];

    /// <summary>How far the site is from the centre that it was reached from.</summary>
    public double Reach { get; private set; } = reach;

    public double PredictedReduction => Math.Max(plain.PredictedReduction, curved.PredictedReduction);

    // Each round keeps the workers waiting, and a run that asks for wide batches has many of them.
    private int Rounds => context.Options.BatchWidth > 8 ? 2 : Math.Clamp(context.Domain.AffineDimension / 4, 3, 6);

    /// <summary>Makes the first step as long as the reach.</summary>
    public void Calibrate(double slope) => plain.Tau = curved.Tau = Reach / slope;

    /// <summary>Learns that the gradient changes by so much over a step.</summary>
    public void Bend(ReadOnlySpan<double> step, Span<double> change)
    {
        // The first pair sets the scale of H (Shanno and Phua, 1978).
        if (planes.All.Count == 1 && Vec.Dot(step, change) > 0)
            curved.Tau = 2 * Vec.Dot(step, step) / Vec.Dot(step, change);
        Vec.Scale(change, curved.Tau, change);
        metric.Update(step, change);
    }

    /// <param name="floor">The least decrease that can be told from noise.</param>
    public IEnumerable<Probes> Go(double floor)
    {
        CurveSearch[] searches = [plain, curved];
        Array.ForEach(searches, search => search.Begin());
        planes.Center.CopyTo(Site);
        least = double.PositiveInfinity;
        for (var (round, detours) = (0, 0); round < Rounds;)
        {
            searches = Array.FindAll(searches, search => search.IsActive);
            if (searches.Length == 0)
                break;
            trials.Clear();
            Array.ForEach(searches, search => trials.Add(search.Trial, seed: 0));
            yield return trials;

            var failed = constraints.IsUp ? trials.Values.IndexOf(double.NaN) : -1;
            foreach (var probes in failed >= 0 ? singularity.Examine([.. trials[failed]]) : [])
                yield return probes;

            // The failures have moved the fence, and a step within the new one costs a call, not a plane.
            var isBlocked = constraints.IsUp && round == 0 && Moments.Of(trials.Values).Count == 0;
            if (isBlocked && detours++ < context.Domain.AffineDimension)
            {
                if (detours == 2)
                    yield return constraints.Explore(planes.Center, 2 * Vec.Distance(planes.Center, searches[0].Trial));
                Array.ForEach(searches, search => search.Begin());
                continue;
            }
            if (round == 0 && HasOvershot(floor))
            {
                Array.ForEach(searches, search => search.Tau /= 10);
                Array.ForEach(searches, search => search.Begin());
                continue;
            }
            for (var i = 0; i < searches.Length; i++)
                Read(searches[i], trials.Values[i], isFullStep: round == 0);
            round++;
        }
        Conclude();
        plain.Adjust(floor, growth: 1, retreat: 0.75);
        // The BFGS update shortens this step by itself.
        curved.Adjust(floor, growth: 0.5, retreat: 1);
    }

    /// <summary>Whether all there is to gain is lost in the rounding of a rise, as on an exponential.</summary>
    private bool HasOvershot(double floor)
    {
        var rise = double.MinNumber(trials.Values[0], trials.Values[^1]) - planes.Value;
        return Numbers.Epsilon * rise > PredictedReduction + floor + context.StartValue - planes.Value;
    }

    private void Read(CurveSearch search, double value, bool isFullStep)
    {
        if (value < least)
        {
            if (isFullStep || double.IsInfinity(least))
                search.Trial.CopyTo(Site);
            search.Trial.CopyTo(best);
            least = value;
        }
        search.Tell(value);
    }

    /// <summary>
    /// The site is the best point found. But if that is no gain, or one more small gain, it is the better of the full
    /// steps, where the model is known to be wrong.
    /// </summary>
    private void Conclude()
    {
        weakSteps = planes.Value - least < 0.1 * PredictedReduction ? weakSteps + 1 : 0;
        if (least < planes.Value && weakSteps <= 2)
            best.CopyTo(Site);
        if (Vec.Distance(Site, planes.Center) is > 0 and var distance)
            Reach = distance;
        planes.Offer(best, least);
    }
}
