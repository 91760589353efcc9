using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>Whether measured outputs meet their limits, and whether those hold the answer back.</summary>
internal static class OutputClaims
{
    // An output rests on a limit within its noise, plus this share of its way from the start. A
    // start may be very far off, so that way counts for little beyond the output's own size.
    private const double BindingShare = 0.01;

    // A noisy answer is moved about so many widths of its interval inside a limit, so that it can be shown to meet it.
    private const double BindingWidths = 2.5;

    /// <summary>For the outputs of one call that is taken at its word. They may be unknown, and so empty.</summary>
    public static MeasuredOutput[] Of(Criterion criterion, double[] outputs) =>
    [
        .. from i in Enumerable.Range(0, criterion.Outputs.Count)
           let value = ValueOf(outputs, i)
           select new MeasuredOutput(criterion.Outputs[i])
           {
               Value = value,
               Feasibility = Worst(LimitsOf(criterion, i).Select(j => Judge(criterion, j, (value, value)))),
           },
    ];

    public static MeasuredOutput[] Of(SolverContext context, Measurement answer)
    {
        var blocking = Blocking(context, answer);
        return [.. Enumerable.Range(0, context.OutputCount).Select(i => Of(context, answer, i, blocking))];
    }

    public static Feasibility Worst(IEnumerable<Feasibility> verdicts) => verdicts.DefaultIfEmpty().Max();

    private static MeasuredOutput Of(SolverContext context, Measurement answer, int output, HashSet<int> blocking)
    {
        var (criterion, estimate) = (context.Criterion, answer.EstimateOf(Response.Output(output)));
        var (value, limits) = (ValueOf(answer.Outputs, output), LimitsOf(criterion, output));
        var feasibility = Worst(limits.Select(limit => Judge(context, answer, limit, value)));
        var way = output < context.StartOutputs.Length ? Math.Abs(value - context.StartOutputs[output]) : 0;
        var width = estimate?.Interval is var (low, high) ? high - low : 0;
        var near = BindingWidths * width + BindingShare * Math.Min(way, Math.Abs(value) + BindingShare * way);
        return new(criterion.Outputs[output])
        {
            Value = value,
            StandardError = estimate?.StandardError,
            Interval = estimate?.Interval,
            Feasibility = feasibility,
            IsBinding = feasibility != Feasibility.Broken && double.IsFinite(value) && limits.Any(
                j => blocking.Contains(j) || criterion.Excess(j, answer.Outputs) >= -criterion.SizeOf(j, near)),
        };
    }

    private static double ValueOf(double[] outputs, int index) => index < outputs.Length ? outputs[index] : double.NaN;

    public static IEnumerable<int> LimitsOf(Criterion criterion, int output) =>
        Enumerable.Range(0, criterion.LimitCount).Where(limit => criterion.OutputOf(limit) == output);

    /// <summary>The burden of proof is on a limit that is met. One call is enough to break an exact one.</summary>
    private static Feasibility Judge(SolverContext context, Measurement answer, int limit, double value)
    {
        var byValue = Judge(context.Criterion, limit, (value, value));
        if (answer.Exactness is { } check)
            return check.HasPassed && !check.LeavesOpen(limit) ? byValue : Worst([byValue, Feasibility.Unproven]);
        var estimate = answer.EstimateOf(context.Criterion.ResponseOf(limit));
        return estimate is { IsExact: true } ? byValue
            : estimate?.Interval is { } interval ? Judge(context.Criterion, limit, interval)
            : Feasibility.Unproven;
    }

    public static Feasibility Judge(Criterion criterion, int limit, (double Low, double High) range) =>
        (criterion.Miss(limit, range.Low), criterion.Miss(limit, range.High)) switch
        {
            ( <= 0, <= 0) => Feasibility.Met,
            ( > 0, > 0) => Feasibility.Broken,
            _ => Feasibility.Unproven,
        };

    /// <summary>The limits that a whole point next to the answer breaks, though its value is better.</summary>
    private static HashSet<int> Blocking(SolverContext context, Measurement answer)
    {
        var (criterion, lattice) = (context.Criterion, context.Domain.Lattice);
        if (lattice is null || !context.Ledger.HasViolation)
            return [];
        var calls = context.Ledger.Held.ToLookup(call => lattice.HashOfWhole(call.Point));
        double Mean(double[] point, Func<Call, double> result) =>
            Moments.Of([.. calls[lattice.HashOfWhole(point)].Select(result)]).Mean;
        double ValueAt(double[] point) => context.Noise.IsExact
            ? Statistics.Quantile(calls[lattice.HashOfWhole(point)].Select(call => call.Value), 0)
            : Mean(point, call => call.Value);
        var own = context.Noise.IsExact ? answer.Value : ValueAt(answer.Point);
        return
        [
            .. from neighbor in lattice.Neighbors(answer.Point)
               where ValueAt(neighbor) < own
               from j in Enumerable.Range(0, criterion.LimitCount)
               where Mean(neighbor, call => criterion.Excess(j, call.Outputs)) > 0
               select j,
        ];
    }
}
