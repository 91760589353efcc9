using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>
/// Limits on outputs for a method that needs one fixed, exact function. Each leg minimises the merit function
/// f + Σ (max(0, λ + ρg)² − λ²) / 2ρ, and then λ becomes max(0, λ + ρg) (Nocedal and Wright, 2006, section 17.4).
/// </summary>
internal sealed class AugmentedLagrangian
{
    // A penalty is as steep as the objective at this share of the leg's diameter beyond its limit.
    private const double PenaltyDistance = 0.02;

    // Penalties grow by the first factor after a leg that leaves more than the second share of the violation. They have
    // failed at the third factor in all, and follow the slopes down by no more than the first.
    private const double PenaltyGrowth = 4, ExpectedFall = 0.25, MostStiffness = 1e6;

    // A leg that was cut off may be far from its minimum, so a multiplier is at most so many times the slopes' ratio.
    private const double MostMultiplier = 10;

    // The first leg may take so many gradients, with so many calls for the steps of each. Later ones get more.
    private const int FirstGradients = 6, CallsPerStep = 8;
    private const double LegGrowth = 1.3;

    // A leg looks so many times as far as the last one went, and over at least this share of the first one's scale.
    private const double Lookahead = 10, LeastScale = 1e-4;

    // The first slopes come from so many calls, this share of the leg's scale away. Later ones come from stencils.
    private const int ScaleCalls = 3;
    private const double ScaleStep = 0.02, SlopeMemory = 0.3;

    // It has converged after so many legs in a row that end by themselves and gain less than this share of the range.
    private const int FruitlessLegs = 2;

    private readonly Leg whole;
    private readonly SolverContext context;
    private readonly Criterion criterion;
    private readonly Slopes slopes;
    private readonly Restoration restoration;
    private readonly double[] multipliers, penalties, margins;
    private double stiffness = 1;
    private Call iterate;
    private bool wasCutOff;

    private AugmentedLagrangian(Leg leg)
    {
        (whole, context, criterion) = (leg, leg.Context, leg.Context.Criterion);
        (slopes, restoration) = (new(context, SlopeMemory), new(context));
        (multipliers, penalties) = (new double[criterion.LimitCount], new double[criterion.LimitCount]);
        (margins, iterate) = (new double[criterion.LimitCount], context.Incumbent.ToCall());
    }

    private long CallsPerGradient => context.Domain.AffineDimension + CallsPerStep;

    public static IEnumerable<Probes> Steps(Leg leg, Searcher searcher)
    {
        var search = new AugmentedLagrangian(leg);
        return search.Begin().Concat(search.Legs(searcher));
    }

    private IEnumerable<Probes> Begin()
    {
        var points = new Points(context.Domain.Dimension).Add(whole.Start, seed: 0);
        var share = ScaleStep * whole.Scale.Min();
        for (var i = 1; i <= ScaleCalls; i++)
            points.Add(context.Domain.RandomPoint(whole.Start, share, whole.Random[0][i]), seed: 0);
        yield return points;
        slopes.Observe(points);
        restoration.Observe(points);
        if (points.Values.IndexOfAnyExcept(double.NaN) is >= 0 and var first)
            iterate = points.CallAt(first, context.Domain.Dimension);
    }

    private IEnumerable<Probes> Legs(Searcher searcher)
    {
        var (gradients, scale, fruitless) = ((double)FirstGradients, 1.0, 0);
        for (var k = 1; fruitless < FruitlessLegs && stiffness < MostStiffness; k++)
        {
            while (whole.Remaining < 2 * CallsPerGradient)
            {
                if (context.Remaining > whole.Remaining)
                    yield break;
                yield return Probes.OutOfBudget;
            }
            ScalePenalties();

            // A weak penalty may have led to a place where no slope points back to the limits.
            if (restoration.BestCall is { } safe && Merit(safe) < Merit(iterate))
                iterate = safe;
            var (from, best) = (iterate, restoration.Best);
            var calls = Math.Min(gradients * CallsPerGradient, whole.Remaining - Restoration.MostCalls);
            var leg = whole.Inner().Limited((long)calls) with
            {
                Start = [.. from.Point],
                Scale = Array.ConvertAll(whole.Scale, share => scale * share),
                Random = whole.Random[k],
            };
            foreach (var probes in Minimize(leg, searcher))
                yield return probes;
            foreach (var probes in restoration.From(iterate))
                yield return probes;

            UpdateMultipliers(criterion.Violation(from.Outputs));
            var negligible = NegligibleShare.ToDifferences * slopes.Objective * whole.Diameter;
            var hasGained = !best.IsFeasible
                || Math.Min(restoration.Best.Value, iterate.Value) < best.Value - negligible;
            if (!wasCutOff)
                whole.Predict(iterate.Value, prospect: Math.Abs(best.FeasibleValue - iterate.Value));
            fruitless = wasCutOff || hasGained ? 0 : fruitless + 1;
            gradients *= LegGrowth;
            scale = Math.Clamp(Lookahead * Vec.Distance(from.Point, iterate.Point) / whole.Diameter, LeastScale, 1);
        }
    }

    /// <summary>Runs the searcher on the merit function, and keeps the call with the least.</summary>
    private IEnumerable<Probes> Minimize(Leg leg, Searcher searcher)
    {
        var (least, iterations) = (Merit(iterate), 0L);
        leg = leg with { StartValue = least, ReferenceValue = Math.Max(leg.ReferenceValue, least) };
        wasCutOff = true;
        foreach (var probes in leg.Through(ToMerits, searcher))
        {
            if (leg.Report.Iterations > iterations)
                whole.Advance(iterate.Point, iterate.Value, isCalled: true);
            iterations = leg.Report.Iterations;
            if (probes.Count > leg.End - context.Evaluations)
                yield break;
            yield return probes;
        }
        wasCutOff = false;

        IEnumerable<Probes> ToMerits(IEnumerable<Probes> steps)
        {
            foreach (var probes in steps)
            {
                yield return probes;
                if (probes.IsStencil)
                    slopes.Observe(probes);
                restoration.Observe(probes);
                for (var i = 0; i < probes.Count; i++)
                {
                    var merit = Merit(probes.Values[i], probes.Outputs(i));
                    if (merit < least && probes.Placement == Placement.Inside)
                        (iterate, least) = (probes.CallAt(i, context.Domain.Dimension), merit);
                    probes.Values[i] = merit;
                }
            }
        }
    }

    private double Merit(Call call) => Merit(call.Value, call.Outputs);

    private double Merit(double value, ReadOnlySpan<double> outputs)
    {
        for (var j = 0; j < criterion.LimitCount; j++)
        {
            var excess = Math.Max(criterion.Excess(j, outputs) + margins[j], -multipliers[j] / penalties[j]);
            value += excess * (multipliers[j] + penalties[j] * excess / 2);
        }
        return double.IsInfinity(value) ? double.NaN : value;
    }

    private void ScalePenalties()
    {
        for (var j = 0; j < criterion.LimitCount; j++)
        {
            var wanted = stiffness * slopes.Objective / (Math.Pow(Slope(j), 2) * PenaltyDistance * whole.Diameter);
            penalties[j] = Math.Max(wanted, penalties[j] / PenaltyGrowth);
        }
    }

    private void UpdateMultipliers(double violationBefore)
    {
        for (var j = 0; j < criterion.LimitCount; j++)
        {
            var excess = criterion.Excess(j, iterate.Outputs);
            var most = Math.Max(MostMultiplier * stiffness * slopes.Objective / Slope(j), multipliers[j]);
            multipliers[j] = Math.Clamp(multipliers[j] + penalties[j] * (excess + margins[j]), 0, most);

            // Until some call meets the limits there is nothing to interpolate towards, so it aims inside them.
            margins[j] = restoration.Best.IsFeasible ? 0 : Math.Max(excess, 0);
        }
        if (violationBefore > 0 && criterion.Violation(iterate.Outputs) > ExpectedFall * violationBefore)
            stiffness *= PenaltyGrowth;
    }

    /// <summary>A constraint that is flat here is taken to reach its limit within the leg's diameter.</summary>
    private double Slope(int j) =>
        Numbers.Scale(Math.Max(slopes.Of(j), Math.Abs(criterion.Excess(j, iterate.Outputs)) / whole.Diameter));
}
