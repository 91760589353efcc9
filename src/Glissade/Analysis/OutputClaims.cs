using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>Whether measured outputs meet their limits, and whether those hold the answer back.</summary>
internal static class OutputClaims
{
    // An output rests on a limit within its noise, plus this share of its way from the start. A
    // start may be very far off, so that way counts for little beyond the output's own size.
    private const double BindingShare = 0.01;

    /// <summary>For the outputs of one call, which may be unknown and so empty.</summary>
    public static MeasuredOutput[] Of(Criterion criterion, double[] outputs) =>
        Judge(criterion, outputs, errors: [], atStart: [], blocking: []);

    public static MeasuredOutput[] Of(SolverContext context, Measurement answer) => Judge(
        context.Criterion, answer.Outputs, answer.OutputErrors, context.StartOutputs, Blocking(context, answer));

    private static MeasuredOutput[] Judge(
        Criterion criterion, double[] values, double?[] errors, double[] atStart, HashSet<int> blocking) =>
    [
        .. criterion.Outputs.Select((output, i) =>
        {
            var (value, error) = (i < values.Length ? values[i] : double.NaN, errors.ElementAtOrDefault(i));
            var own = Enumerable.Range(0, criterion.LimitCount).Where(j => criterion.OutputOf(j) == i);
            var isMet = own.All(j => double.IsFinite(value)
                && criterion.Excess(j, values) <= criterion.SizeOf(j, Significance.Likely * (error ?? 0)));
            var way = i < atStart.Length ? Math.Abs(value - atStart[i]) : 0;
            var size = Math.Min(way, Math.Abs(value) + BindingShare * way);
            var near = Significance.Sure * (error ?? 0) + BindingShare * size;
            return new MeasuredOutput(output)
            {
                Value = value,
                StandardError = error,
                IsMet = isMet,
                IsBinding = isMet
                    && own.Any(j => blocking.Contains(j) || criterion.Excess(j, values) >= -criterion.SizeOf(j, near)),
            };
        }),
    ];

    /// <summary>The limits that a whole point next to the answer breaks, though its value is better.</summary>
    private static HashSet<int> Blocking(SolverContext context, Measurement answer)
    {
        var (criterion, lattice) = (context.Criterion, context.Domain.Lattice);
        if (lattice is null || !context.Ledger.HasViolation)
            return [];
        var calls = context.Ledger.Calls.ToLookup(call => lattice.HashOfWhole(call.Point));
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
