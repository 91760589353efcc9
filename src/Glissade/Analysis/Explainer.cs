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

    // A fit chooses among calls with so many numbers in all, of which each takes the room of the second number more.
    // They come from about so many stretches of the run.
    private const int MostNumbers = 1_500_000, NumbersPerCall = 80, Stretches = 16;

    private readonly Evidence evidence;
    private readonly Solution solution;
    private readonly SolverContext context;
    private readonly Call[] earlier;
    private readonly double[] center;

    private Explainer(Evidence evidence, Solution solution)
    {
        (this.evidence, this.solution, context) = (evidence, solution, evidence.ContextFor(solution));
        (earlier, center) = ([.. new EarlierCalls(context).Calls], PointOf(solution.X));
        context.Domain.Hold(center);
    }

    private IEnumerable<Call> Calls => earlier.Concat(evidence.History.Select(ToCall));

    /// <summary>Why no number can be explained.</summary>
    private Doubt Obstacle => Vicinity.IsTooLarge(context.Domain) ? Doubt.TooLarge
        : solution.Feasibility == Feasibility.Broken ? Doubt.Broken
        : context.Noise.IsNoisy && context.Options.Fit is { Loss: not Loss.Squared } ? Doubt.NoisyLoss
        : Doubt.None;

    public static Explanation Explain(Evidence evidence, Solution solution)
    {
        var doubt = evidence.Options.IsTradeoff ? Doubt.Tradeoff
            : double.IsFinite(solution.Value) ? Doubt.None
            : Doubt.NoAnswer;
        return doubt == Doubt.None
            ? new Explainer(evidence, solution).Explain()
            : Explanation.None(solution.X.Length, ExplanationNotes.Nothing(doubt));
    }

    private Explanation Explain()
    {
        var (domain, obstacle) = (context.Domain, Obstacle);
        var found = obstacle == Doubt.None && domain.AffineDimension > 0 ? Find() : null;
        BindingLimit[] limits = [.. found?.Prices?.Select(each => each.Limit) ?? []];
        var bounds = limits.Where(limit => limit.Kind == LimitKind.Bound).ToLookup(limit => limit.Index);
        var (shares, options) = (found?.Importance.Value, new OptionComparison(context, center, solution, Calls));
        ExplainedVariable Number(int i) => new()
        {
            Importance = shares?.GetValueOrDefault(i),
            Range = domain.Lower[i] == domain.Upper[i] ? (solution.X[i], solution.X[i]) : RangeOf(i, found),
            Price = bounds[i].Max(limit => limit.Price),
        };
        return new()
        {
            Variables = [.. center.Select((_, i) =>
                domain.Choices.Find(i) is { } choice ? new() { Options = options.Of(choice) } : Number(i))],
            Limits = limits,
            Slices = [.. (found?.Slices.Values.Where(slice => slice.IsFinite) ?? [])
                .OrderByDescending(slice => shares?.GetValueOrDefault(slice.Variable)).Take(MostSlices)],
            Notes = found is not null ? [.. ExplanationNotes.Of(found, context.Noise.IsNoisy)]
                : domain.AffineDimension > 0 ? [ExplanationNotes.Nothing(obstacle)]
                : [],
        };
    }

    /// <summary>An end does not come back from its coordinate exactly.</summary>
    private (double Low, double High)? RangeOf(int i, Findings? found) =>
        found is not null && found.Ranges.TryGetValue(i, out var range) && range is { IsKnown: true, Value: var ends }
            ? (Math.Min(ends.Low, solution.X[i]), Math.Max(ends.High, solution.X[i]))
            : null;

    private Findings Find() => evidence.Measured switch
    {
        { IsComplete: true } measured => measured,
        { } measured => measured.Or(Infer()),
        null => Infer(),
    };

    private Findings Infer()
    {
        var (criterion, vicinity) = (context.Criterion, new Vicinity(context, center));
        var limits = Enumerable.Range(0, criterion.LimitCount);
        MeasuredOutput OutputOf(int limit) => solution.Outputs[criterion.OutputOf(limit)];
        double Miss(int limit) => criterion.Miss(limit, OutputOf(limit).Value);
        var (gain, error) = evidence.Gain ?? (solution.Improvement ?? 0, solution.ImprovementError ?? 0);
        var answer = new Inference.Answer(
            context.Values.FromUser(solution.Value),
            [
                gain > Significance.Likely * error ? (Standard.LossShare * gain, Standard.LossShare * error) : default,
                .. limits.Select(j => (double.MaxNumber(-Miss(j), 0), OutputOf(j).StandardError ?? 0)),
            ],
            new(vicinity, limits.Where(j => OutputOf(j).IsBinding).OrderByDescending(Miss)));
        var calls = earlier.Concat(Thinned().Select(ToCall));
        return Inference.From(
            vicinity, answer, calls.Where(call => context.Domain.IsHeld(call.Point) && Numbers.AreFinite(call.Point)));
    }

    /// <summary>Stretches of calls, so that scenarios stay whole. The first and last are always among them.</summary>
    private IEnumerable<PastCall> Thinned()
    {
        var history = evidence.History;
        var stride = (int)Math.Ceiling(history.Count * (double)(center.Length + NumbersPerCall) / MostNumbers);
        var stretch = (history.Count - 1) / (Stretches * stride + 1) + 1;
        return stride <= 1 ? history : Enumerable.Range(0, history.Count)
            .Where(k => k / stretch % stride == 0 || k >= history.Count - stretch).Select(k => history[k]);
    }

    private Call ToCall(PastCall call) =>
        new(PointOf(call.X), call.Seed, context.Values.FromUser(call.Value), [.. call.Outputs])
        {
            StandardError = call.StandardError,
        };

    private double[] PointOf(double[] x)
    {
        double[] point = [.. x];
        context.Domain.FromUser(point);
        return point;
    }
}
