using Glissade.Numerics;
using Glissade.Planning;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>The answer, and what calls that played no part in choosing it say of it.</summary>
internal sealed record Measurement(
    double[] Point, double Value, double? StandardError = null,
    double? Improvement = null, double? ImprovementError = null)
{
    public double[] Outputs { get; init; } = [];

    public double?[] OutputErrors { get; init; } = [];

    /// <summary>Null unless fresh values have been measured under noise.</summary>
    public Diagnostics? Diagnostics { get; init; }

    /// <summary>By the calls that have come back so far.</summary>
    public static Measurement Of(SolverContext context, Incumbent incumbent, FinalEvaluation final) =>
        context.Noise.Kind == Noise.Auto ? AtStart(context)
        : context.Noise.IsExact ? Exact(context, incumbent, final)
        : Noisy(context, final);

    private static Measurement AtStart(SolverContext context) =>
        new(context.Start, context.StartValue) { Outputs = context.StartOutputs };

    private static Measurement Exact(SolverContext context, Incumbent incumbent, FinalEvaluation final)
    {
        var last = final.Calls;
        var isBest = last.Count > 0 && !incumbent.Rank.Beats(context.Criterion.RankOf(last.Values[0], last.Outputs(0)));
        var best = isBest ? last.CallAt(0, final.Answer.Length) : incumbent.ToCall();
        return new(best.Point, best.Value, Improvement: context.StartValue - best.Value) { Outputs = best.Outputs };
    }

    private static Measurement Noisy(SolverContext context, FinalEvaluation final)
    {
        double[][] pairs = [.. final.Calls.Values.ToArray().Chunk(2)];
        double[] atAnswer = [.. pairs.Select(pair => pair[0])], atStart = [.. pairs.SelectMany(pair => pair[1..])];
        var values = Moments.Of(atAnswer);
        if (values.Count == 0 && context.Iterations == 0)
            return AtStart(context);

        var gain = MeanOf([.. atStart.Zip(atAnswer, (start, answer) => start - answer)]);
        if (!double.IsNaN(gain.Mean) && final.Answer.SequenceEqual(context.Start))
            gain = (0, 0);
        var outputs = Enumerable.Range(0, context.OutputCount).Select(k => MeanOf(
            [.. atAnswer.Select((value, i) => double.IsNaN(value) ? value : final.Calls.Outputs(2 * i)[k])])).ToList();
        var diagnostics = new Diagnostics(context, atAnswer, atStart);
        return new(
            final.Answer, values.Mean, diagnostics.StandardError(atAnswer),
            double.IsNaN(gain.Mean) ? null : gain.Mean, gain.Error)
        {
            Outputs = [.. outputs.Select(output => output.Mean)],
            OutputErrors = [.. outputs.Select(output => output.Error)],
            Diagnostics = values.Count > 0 ? diagnostics : null,
        };
    }

    /// <summary>The numbers may be in the user's units, whose squares could overflow or vanish.</summary>
    private static (double Mean, double? Error) MeanOf(double[] numbers)
    {
        var peak = numbers.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        var unit = peak > 0 ? Math.ScaleB(1, -ValueScale.ShiftFor(peak)) : 1;
        var moments = Moments.Of(Array.ConvertAll(numbers, number => number / unit));
        return (unit * moments.Mean, unit * moments.StandardError);
    }
}
