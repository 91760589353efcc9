using Glissade.Explaining;
using Glissade.Numerics;
using Glissade.Planning;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>
/// Explains an answer from its calls alone, so that any run will do, also an old one. A figure that a survey has
/// measured stands, and a local fit gives what it can of the rest.
/// </summary>
internal sealed class Explainer
{
    // A report draws the slices of so many variables, the most important first.
    private const int MostSlices = 200;

    private readonly Evidence evidence;
    private readonly Solution solution;
    private readonly SolverContext context;
    private readonly Call[] earlier;
    private readonly double[] center;

    private Explainer(Evidence evidence, Solution solution)
    {
        (this.evidence, this.solution, context) = (evidence, solution, evidence.ContextFor(solution));
        earlier = [.. new EarlierCalls(context).Calls];
        center = PointOf(solution.X);
        context.Domain.Hold(center);
    }

    private Vicinity Vicinity => field ??= new(context, center);

    private Findings Measured => evidence.Measured ?? new();

    private IEnumerable<Call> Calls => earlier.Concat(evidence.History.Select(call =>
        new Call(PointOf(call.X), call.Seed, context.Values.FromUser(call.Value), [.. call.Outputs])
        {
            StandardError = call.StandardError,
        }));

    private (double Mean, double Error) Gain =>
        evidence.Gain ?? (solution.Improvement ?? 0, solution.ImprovementError ?? 0);

    /// <summary>Why no number can be explained.</summary>
    private Doubt Obstacle => Vicinity.IsTooLarge(context.Domain) ? Doubt.TooLarge
        : solution.Feasibility == Feasibility.Broken ? Doubt.Broken
        : context.Noise.IsNoisy && context.Options.Fit is { Loss: not Loss.Squared } ? Doubt.NoisyLoss
        : Doubt.None;

    public static Explanation Explain(Evidence evidence, Solution solution) => double.IsFinite(solution.Value)
        ? new Explainer(evidence, solution).Explain()
        : new()
        {
            Variables = Array.ConvertAll(solution.X, _ => new ExplainedVariable()),
            Notes = [ExplanationNotes.Nothing(Doubt.NoAnswer)],
        };

    private Explanation Explain()
    {
        var (domain, obstacle) = (context.Domain, Obstacle);
        var hasNumbers = domain.Choices.Count < domain.Dimension;
        var found = obstacle == Doubt.None && hasNumbers ? Find() : new();
        var options = new OptionComparison(context, center, solution, () => Calls);
        var prices = (found.Prices ?? []).Where(each => each.Limit.Kind == LimitKind.Bound)
            .DistinctBy(each => each.Limit.Index).ToDictionary(each => each.Limit.Index, each => each.Limit.Price);
        var shares = found.Importance.Value;
        ExplainedVariable Of(int i) =>
            domain.Choices.Find(i) is { } choice ? new() { Options = options.Of(choice) } : new()
        {
            Importance = shares?.GetValueOrDefault(i),
            Range =
                found.Ranges.TryGetValue(i, out var range) && range.IsKnown ? Around(range.Value, solution.X[i]) : null,
            Price = prices.GetValueOrDefault(i),
        };
        return new()
        {
            Variables = [.. Enumerable.Range(0, center.Length).Select(Of)],
            Limits = [.. (found.Prices ?? []).Select(each => each.Limit)],
            Slices = [.. found.Slices.Values.Where(slice => slice.IsFinite)
                .OrderByDescending(slice => shares?.GetValueOrDefault(slice.Variable)).Take(MostSlices)],
            Notes = !hasNumbers
                ? []
                : obstacle == Doubt.None ? [.. ExplanationNotes.Of(found)] : [ExplanationNotes.Nothing(obstacle)],
        };
    }

    /// <summary>An end does not come back from its coordinate exactly.</summary>
    private static (double Low, double High) Around((double Low, double High) range, double x) =>
        (Math.Min(range.Low, x), Math.Max(range.High, x));

    private Findings Find()
    {
        var (measured, isLarge) = (Measured, Design.IsTooLarge(Vicinity));
        var inference = new Lazy<Inference?>(() => isLarge ? null : Infer());
        var lacking = isLarge ? Doubt.TooLargeToFit : Doubt.FewCalls;
        var found = new Findings
        {
            Importance = measured.Importance.Doubt != Doubt.FewCalls ? measured.Importance
                : inference.Value?.Importances() ?? lacking,
            Prices = measured.Prices ?? Prices(inference, lacking),
        };
        foreach (var i in Enumerable.Range(0, center.Length).Except(Vicinity.Variables))
        {
            if (context.Domain.Choices.Find(i) is null)
                found.Ranges[i] = (solution.X[i], solution.X[i]);
        }
        foreach (var (i, sides) in Vicinity.Variables.Zip(Vicinity.Lines))
        {
            var (isMeasured, slice) =
                (measured.Ranges.TryGetValue(i, out var range), measured.Slices.GetValueOrDefault(i));
            if (!isMeasured && (Gain.Mean > 0 || slice is null))
                (range, slice) =
                    inference.Value?.Along(sides) is var (modelled, own) ? (modelled, slice ?? own) : (lacking, slice);
            found.Ranges[i] = Gain.Mean > Significance.Likely * Gain.Error ? range : Doubt.NoGain;
            if (slice is not null)
                found.Slices[i] = slice;
        }
        return found;
    }

    private List<(BindingLimit Limit, Figure<double> Price)> Prices(Lazy<Inference?> inference, Doubt lacking)
    {
        var criterion = context.Criterion;
        var limits = new ActiveLimits(Vicinity, Enumerable.Range(0, criterion.LimitCount)
            .Where(j => OutputOf(j).IsBinding).OrderByDescending(j => criterion.Miss(j, OutputOf(j).Value)));
        return (limits.HasPrices ? inference.Value?.Prices(limits) : null) ??
        [
            .. limits.All.Select(limit =>
                (limit,
                    (Figure<double>)(limit is { Kind: LimitKind.Set, IsEquality: true } ? Doubt.Equality : lacking))),
        ];
    }

    private MeasuredOutput OutputOf(int limit) => solution.Outputs[context.Criterion.OutputOf(limit)];

    private Inference? Infer()
    {
        var slacks = Enumerable.Range(0, context.Criterion.LimitCount).Select(j =>
            (Math.Max(-context.Criterion.Miss(j, OutputOf(j).Value), 0), OutputOf(j).StandardError ?? 0));
        var answer = new Inference.Answer(
            context.Values.FromUser(solution.Value),
            [(Standard.LossShare * Gain.Mean, Standard.LossShare * Gain.Error), .. slacks]);
        var calls = Calls.Where(call => double.IsFinite(call.Value) && context.Domain.IsHeld(call.Point)
            && context.Criterion.Missing(call.Outputs) is null && Numbers.AreFinite(call.Point));
        return Inference.Of(Vicinity, answer, calls);
    }

    private double[] PointOf(double[] x)
    {
        double[] point = [.. x];
        context.Domain.FromUser(point);
        return point;
    }
}
