using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Searches along two proximal steps, moves the centre to the best point found, and says where the next plane should be
/// measured. The Euclidean step is the safer one at kinks, and the BFGS one the faster where the objective is smooth.
/// </summary>
internal sealed class TrialSteps(Leg leg, CuttingPlaneModel model, BfgsMetric metric, double stepLength)
{
    // A search has a round for so many dimensions, within these limits. Each round keeps the workers waiting, so a run
    // that asks for wide batches gets fewer, and every other search one fewer still.
    private const int DimensionsPerRound = 4, FewestRounds = 3, MostRounds = 6, WideBatch = 8, RoundsIfWide = 2;

    // A step is weak if it gains less than this share of the prediction, and so many in a row show a missing plane.
    private const double WeakRatio = 0.1;
    private const int MostWeakSteps = 2;

    // The model has predicted a decrease if it is right to this share.
    private const double AccurateShare = 0.1;

    private readonly CurveSearch euclidean = new(leg.Context, new Metric(leg.Domain), model);
    private readonly CurveSearch quasiNewton = new(leg.Context, metric, model);
    private readonly Points trials = new(leg.Domain.Dimension);
    private readonly double[] best = new double[leg.Domain.Dimension];
    private readonly double[] missed = new double[leg.Domain.Dimension];
    private double least, missedValue;
    private bool isBestPredicted;
    private int weakSteps, searchCount;

    /// <summary>Where the next plane is to be measured.</summary>
    public double[] NextAnchor { get; } = [.. model.Center];

    /// <summary>How far that is from the centre that it was reached from.</summary>
    public double StepLength { get; private set; } = stepLength;

    public double PredictedReduction => Math.Max(euclidean.PredictedReduction, quasiNewton.PredictedReduction);

    private int Rounds => leg.Context.Width > WideBatch
        ? RoundsIfWide - searchCount % 2
        : Math.Clamp(leg.Domain.AffineDimension / DimensionsPerRound, FewestRounds, MostRounds);

    /// <summary>Gives the first step the length that was asked for.</summary>
    public void Calibrate(double slope) => euclidean.Tau = quasiNewton.Tau = StepLength / slope;

    /// <summary>Learns that the gradient changes by so much over a step.</summary>
    public void UpdateCurvature(ReadOnlySpan<double> step, Span<double> change)
    {
        // The first pair sets the scale of H (Shanno and Phua, 1978).
        if (model.Planes.Count == 1 && Vec.Dot(step, change) > 0)
            quasiNewton.Tau = 2 * Vec.Dot(step, step) / Vec.Dot(step, change);
        Vec.Scale(change, quasiNewton.Tau, change);
        metric.Update(step, change);
    }

    /// <param name="floor">The least decrease that can be told from noise.</param>
    public IEnumerable<Probes> Search(double floor)
    {
        CurveSearch[] searches = [euclidean, quasiNewton];
        Array.ForEach(searches, search => search.Begin());
        model.Center.CopyTo(NextAnchor);
        least = missedValue = double.PositiveInfinity;
        for (var (round, retries) = (0, 0); round < Rounds;)
        {
            searches = Array.FindAll(searches, search => search.IsActive);
            if (searches.Length == 0)
                break;
            trials.Clear();
            Array.ForEach(searches, search => trials.Add(search.Trial, seed: 0));
            yield return trials;

            // A step within a region that has just shrunk costs a call, and not a plane.
            var isCutOff = round == 0 && Array.TrueForAll(searches, search => leg.Region.Excludes(search.Trial));
            if (isCutOff && retries++ < leg.Domain.AffineDimension)
            {
                Array.ForEach(searches, search => search.Begin());
                continue;
            }
            for (var i = 0; i < searches.Length; i++)
                Read(searches[i], trials.Values[i], isFullStep: round == 0);
            round++;
        }
        searchCount++;
        Conclude();
        euclidean.Adjust(floor, growth: 1, retreat: 0.75);
        // The BFGS update shortens this step by itself.
        quasiNewton.Adjust(floor, growth: 0.5, retreat: 1);
    }

    private void Read(CurveSearch search, double value, bool isFullStep)
    {
        if (value < least)
        {
            if (isFullStep || double.IsInfinity(least))
                search.Trial.CopyTo(NextAnchor);
            search.Trial.CopyTo(best);
            least = value;
            isBestPredicted = Math.Abs(model.Value - value - search.Predicted) < AccurateShare * search.Predicted;
        }
        if (value > model.Value + search.Predicted && value < missedValue)
        {
            search.Trial.CopyTo(missed);
            missedValue = value;
        }
        search.Tell(value);
    }

    /// <summary>
    /// The next anchor is the best point found. But if that is no gain, or one more small gain, it is the better of the
    /// full steps, where the model is known to be wrong. And where the model predicted the best point, a plane there
    /// would add nothing, so it is the lowest trial that the model missed.
    /// </summary>
    private void Conclude()
    {
        weakSteps = model.Value - least < WeakRatio * PredictedReduction ? weakSteps + 1 : 0;
        if (least < model.Value && isBestPredicted && double.IsFinite(missedValue))
            missed.CopyTo(NextAnchor);
        else if (least < model.Value && weakSteps <= MostWeakSteps)
            best.CopyTo(NextAnchor);
        if (Vec.Distance(NextAnchor, model.Center) is > 0 and var distance)
            StepLength = distance;
        model.Offer(best, least);
    }
}
