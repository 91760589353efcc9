namespace Glissade;

/// <summary>
/// Looks along two proximal steps, moves the centre to the best point found, and says where the next plane should be
/// measured. The Euclidean step is the safer one at kinks, and the BFGS one the faster where the objective is smooth.
/// </summary>
internal sealed class Outing(Run run, Fence fence, Cliff cliff, Planes planes, BfgsMetric metric, double reach)
{
    private readonly Scout plain = new(run.Domain, new Metric(run.Domain), planes, fence, cliff);
    private readonly Scout curved = new(run.Domain, metric, planes, fence, cliff);
    private readonly Points trials = new(run.Domain.Dimension);
    private readonly double[] best = new double[run.Domain.Dimension];
    private double least;
    private int weakSteps;

    /// <summary>Where the next plane is to be measured.</summary>
    public double[] Site { get; } = [.. planes.Center];

    /// <summary>How far the site is from the centre that it was reached from.</summary>
    public double Reach { get; private set; } = reach;

    public double Promise => Math.Max(plain.Promise, curved.Promise);

    // Each round keeps the workers waiting, and a run that asks for wide batches has many of them.
    private int Rounds => run.Options.BatchWidth > 8 ? 2 : Math.Clamp(run.Domain.Freedom / 4, 3, 6);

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
        Scout[] scouts = [plain, curved];
        Array.ForEach(scouts, scout => scout.Begin());
        planes.Center.CopyTo(Site);
        least = double.PositiveInfinity;
        for (var (round, detours) = (0, 0); round < Rounds;)
        {
            scouts = Array.FindAll(scouts, scout => scout.IsLooking);
            if (scouts.Length == 0)
                break;
            trials.Clear();
            Array.ForEach(scouts, scout => trials.Add(scout.Trial, seed: 0));
            yield return trials;

            var failed = fence.IsUp ? trials.Values.IndexOf(double.NaN) : -1;
            foreach (var probes in failed >= 0 ? cliff.Examine([.. trials[failed]]) : [])
                yield return probes;

            // The failures have moved the fence, and a step within the new one costs a call, not a plane.
            var isBlocked = fence.IsUp && round == 0 && Tally.Of(trials.Values).Count == 0;
            if (isBlocked && detours++ < run.Domain.Freedom)
            {
                if (detours == 2)
                    yield return fence.Explore(planes.Center, 2 * Vec.Distance(planes.Center, scouts[0].Trial));
                Array.ForEach(scouts, scout => scout.Begin());
                continue;
            }
            if (round == 0 && HasOvershot(floor))
            {
                Array.ForEach(scouts, scout => scout.Tau /= 10);
                Array.ForEach(scouts, scout => scout.Begin());
                continue;
            }
            for (var i = 0; i < scouts.Length; i++)
                Read(scouts[i], trials.Values[i], isFullStep: round == 0);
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
        return Numbers.Epsilon * rise > Promise + floor + run.StartValue - planes.Value;
    }

    private void Read(Scout scout, double value, bool isFullStep)
    {
        if (value < least)
        {
            if (isFullStep || double.IsInfinity(least))
                scout.Trial.CopyTo(Site);
            scout.Trial.CopyTo(best);
            least = value;
        }
        scout.Tell(value);
    }

    /// <summary>
    /// The site is the best point found. But if that is no gain, or one more small gain, it is the better of the full
    /// steps, where the model is known to be wrong.
    /// </summary>
    private void Conclude()
    {
        weakSteps = planes.Value - least < 0.1 * Promise ? weakSteps + 1 : 0;
        if (least < planes.Value && weakSteps <= 2)
            best.CopyTo(Site);
        if (Vec.Distance(Site, planes.Center) is > 0 and var distance)
            Reach = distance;
        planes.Offer(best, least);
    }
}
