using Glissade.Numerics;
using Glissade.Solving;
using Glissade.Solving.Scheduling;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The trust-region method for noisy values. While a step's predicted gain stands clear of the noise, it is tested as
/// an exact one would be. Otherwise the trial comes with a round of samples around it, in one scenario, and the radius
/// moves to where samples tell most about the slope. Rounds are repeated ever more often, so a bounded number of
/// samples holds nearly all calls.
/// </summary>
internal sealed class RegressionSearch(Leg leg)
{
    // A predicted gain is clear of the noise at so many standard deviations. Otherwise a trial is taken unless the new
    // model has it worse by this many.
    private const double Significant = 2.6, Tolerated = 0.5;

    // The model's prior holds its minimum near the centre, so short steps creep. They are lengthened to so many radii,
    // and at most so many times.
    private const double ShortStep = 0.35, MostLengthening = 2.2;

    // The radius follows this power of the information in pairs at √2 radii over that at 1/√2. The model flatters wide
    // pairs, since it takes its misfit to average out, so they have to be better by the second factor.
    private const double InformationGain = 0.17, WideHandicap = 1.35;

    // That ratio differs little between directions, and each costs a solve.
    private const int MostPairs = 3;

    // It also follows this small power of the noise over the signal, which brings it out of a plateau. It changes
    // within the two factors.
    private const double NoiseGain = 0.065, LeastFactor = 0.75, MostFactor = 1.5;

    // On the edge of a failing region half of a round answers. Below this share the region is too wide, and contracts.
    private const double LeastAnswered = 0.4, FailureContraction = 0.5;

    // On a line every simplex is the same two points, which beside a bound show no curvature. So its image is smaller.
    private const double InnerRadius = 0.7;

    // A sample has so many times the mean calls of those within two radii, were the set of samples full.
    private const double ReplicationGrowth = 2.7;

    // In a wide run a sample has enough calls for a fit to hold so many times the calls that are out.
    private const double FewestWidthsInFit = 2;

    // The most scenarios in a round, which bounds its memory.
    private const int MostReplicates = 512;

    // The answer goes at most this many radii beyond the last point that was checked.
    private const double UncheckedStep = 0.45;

    // It has settled once it predicts less than this share of its gain.
    private const double SettledShare = 0.007;

    // Its samples lie about one radius from trials that lie about half of one from the centre.
    private const double CoveredRadii = 1.5;

    // The hyperparameters take so many steps on the first round.
    private const int FirstLessons = 3;

    // A batch is this share of a simplex under independent noise, and if the budget pays for fewer than so many.
    private const int FewestRounds = 20;
    private const double RoundShare = 0.7;

    // What the noise of jumps keeps, at least, from one round to the next.
    private const double JumpMemory = 0.99;

    private readonly int n = leg.Domain.AffineDimension;
    private readonly bool isSeeded = leg.Noise.Kind == Noise.Seeded;
    private readonly Surrogate model = new(leg, TrustRegionParameters.Regressing(leg));
    private readonly Round round = new(leg);
    private readonly Queue<double[]> design = [];
    private readonly Scheduler scheduler = leg.Scheduler;
    private (double[] Point, bool IsClear) focus = (leg.Start, false);
    private readonly double[] answer = [.. leg.Start];
    private double[][] simplex = [];
    private long rounds;
    private int sitesInRound = int.MaxValue;
    private double jumpNoise, gained, prospect = double.PositiveInfinity;

    private StepRegion Region => model.Region;

    private bool HasSpareWorkers => scheduler.Width > round.Replicates;

    private double[] Center => model.Region.Center;

    private GaussianProcess Process => model.Process;

    /// <summary>With workers to spare, a step waits for its trial alone, and the others take the samples.</summary>
    public IEnumerable<Probes> Steps() => leg.UntilIdle(leg.Overlap(OwnSteps(), () => round.Call(
        model, Sites(focus.Point, Math.Max(scheduler.Share / round.Replicates, 1), focus.IsClear))));

    private IEnumerable<Probes> OwnSteps()
    {
        foreach (var probes in round.Call(model, Sites(Center, n + 1, isClear: false)))
            yield return probes;

        // Another start may lie where every call fails.
        if (model.Samples.All.Count == 0)
            yield break;
        for (var i = 0; i < FirstLessons; i++)
        {
            model.Fit();
            model.Learn();
        }

        leg.Report.DistanceTo = point => Vec.Norm(Region.ToLocal(point)) / CoveredRadii;
        var subproblem = new Subproblem(leg, model);
        for (var wasPoor = false; ;)
        {
            model.Fit();
            var trial = subproblem.Solve();
            Region.Approach(Center, trial);
            Region.Snap(trial);
            var (length, predicted) = (Vec.Norm(Region.ToLocal(trial)), Decrease(trial));
            Report(trial, length, predicted);

            var isClear = predicted > Significant * model.Noise;
            if (!isClear)
                Lengthen(trial, length);
            focus = (isClear ? Center : trial, isClear);
            var sites = Sites(focus.Point, HasSpareWorkers ? 0 : CountOfSites(isClear, wasPoor), isClear);
            foreach (var probes in round.Call(model, [trial, .. sites]))
                yield return probes;

            // The trial is judged by the new model, which has seen it and all around it.
            model.Fit();
            var gain = round.First is { IsCapped: false } ? Decrease(trial) : double.NaN;
            var (factor, isTaken) = (InformativeFactor(), gain > (isClear ? 0 : -Tolerated * model.Noise));
            if (isClear)
                factor = Math.Max(Region.FactorAfter(length, gain / predicted), factor > 1 ? 1 : 0);
            if (sites.Count > 0 && round.Answered < LeastAnswered && leg.Region.Halfspaces.Count > 0)
                factor = Math.Min(factor, FailureContraction);
            wasPoor = StepRegion.IsPoor(gain / predicted);
            RememberJumps();
            model.Learn();
            model.SetNoise(round.Noise);
            model.Resize(factor);
            if (!isTaken)
                continue;
            gained += gain;
            Region.FollowSizes(trial);
            trial.CopyTo(Center);
        }
    }

    private double Decrease(double[] point) => model.Decrease(Region.ToLocal(point));

    /// <summary>
    /// Shared seeds are worth a whole simplex, if the budget allows enough steps. Otherwise smaller batches let the
    /// model learn sooner.
    /// </summary>
    private int CountOfSites(bool isClear, bool wasPoor) =>
        (isSeeded && leg.Context.Budget > FewestRounds * (n + 1)) || (!isClear && round.Replicates > 1) ? n + 1
        : isClear ? (wasPoor ? 1 : 0) + n / Surrogate.DimensionsPerCall
        : (int)Math.Ceiling(RoundShare * (n + 1));

    private void Lengthen(double[] trial, double length)
    {
        Vec.Blend(Center, trial, Math.Clamp(ShortStep / length, 1, MostLengthening), trial);
        Region.Approach(Center, trial);
        Region.Snap(trial);
    }

    private void Report(double[] trial, double length, double predicted)
    {
        // Beside a failing region, only a point that has been called is known to answer.
        var share = leg.Region.Halfspaces.Count > 0 ? 0 : Math.Min(UncheckedStep / length, 1);
        Vec.Blend(Center, trial, share, answer);
        Region.Snap(answer);
        prospect = double.IsFinite(prospect) ? (prospect + predicted) / 2 : predicted;
        leg.Report.HasGained = gained > Significance.BeyondLuck * model.Noise;
        leg.Report.HasSettled = leg.Report.HasGained && prospect < SettledShare * gained;
        leg.Advance(answer, model.ValueAt(answer));
    }

    /// <summary>The next points of the design, around a point. A wide run may take several simplices of it.</summary>
    private List<double[]> Sites(double[] around, int count, bool isClear)
    {
        if (sitesInRound > n)
            BeginRound(isClear);
        while (design.Count < (scheduler.IsWide ? count : 1))
            Extend();
        List<double[]> sites = [];
        while (sites.Count < count && design.TryDequeue(out var step))
            sites.Add(Region.Place(around, step));
        sitesInRound += sites.Count;
        return sites;
    }

    private void BeginRound(bool isClear)
    {
        var nearCalls = model.Fitted.Where(sample => sample.Square < 4).Sum(sample => sample.Calls);
        var wanted = Math.Max(
            isClear ? 1 : ReplicationGrowth * nearCalls / model.Samples.Capacity,
            Math.Ceiling(FewestWidthsInFit * (scheduler.Width ?? 1) / model.Samples.Capacity));
        var affordable = Math.Ceiling(Math.Min(leg.Remaining / 2.0, Comparer.CapacityOf(leg.Context)) / (n + 2));

        // Repeating a call of an exact objective would tell nothing.
        round.Begin(leg.Noise.IsExact ? 1 : (int)Math.Clamp(Math.Min(wanted, affordable), 1, MostReplicates));
        sitesInRound = 0;
    }

    /// <summary>A simplex and then its mirror image, between which the curvature cancels.</summary>
    private void Extend()
    {
        simplex = rounds++ % 2 == 0
            ? Design.Simplex(n, leg.Random[-1][rounds])
            : Array.ConvertAll(simplex, corner => Array.ConvertAll(corner, entry => -entry));
        var share = n == 1 && rounds % 2 == 0 ? InnerRadius : 1;
        Array.ForEach(simplex, corner => design.Enqueue(Array.ConvertAll(corner, entry => share * entry)));
    }

    /// <summary>
    /// A scenario's jumps are rare and large, so a few rounds without one would pass for no noise at all. The region
    /// would then shrink until none is ever seen, and follow slopes that mislead. So their variance fades only slowly.
    /// </summary>
    private void RememberJumps()
    {
        var objective = model.Objective.Posterior;
        jumpNoise = Math.Max(JumpMemory * jumpNoise, objective.Amplitude * Math.Sqrt(Process.Kernel[Term.White]));
        if (leg.Noise.HasJumps)
            objective.KnownNoise = (JumpMemory * jumpNoise, double.PositiveInfinity);
    }

    /// <summary>The root mean square change of the model, roughly, one radius from the centre.</summary>
    private double Signal()
    {
        var (expansion, weights) = (new Expansion(Process, model.Origin), model.Noisiest.Weights);
        var (gradient, hessian) = (expansion.Gradient(weights), expansion.Hessian(weights));
        return Math.Sqrt((Vec.Dot(gradient, gradient) + hessian.Rows.Sum(row => Vec.Dot(row, row)) / 4) / n);
    }

    private double InformativeFactor()
    {
        double[][] directions = [.. simplex.Take(MostPairs)];
        var information = Design.Information(Process, directions, [Math.Sqrt(0.5), Math.Sqrt(2)], round.Replicates);
        var factor = Math.Pow(information[1] / (WideHandicap * information[0]), InformationGain)
            * Math.Pow(model.Noisiest.Noise / (Math.Pow(round.Replicates, 0.25) * Signal()), NoiseGain);
        return Math.Clamp(double.IsNaN(factor) ? MostFactor : factor, LeastFactor, MostFactor);
    }
}
