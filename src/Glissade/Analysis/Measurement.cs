using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Planning;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>The answer, and what calls that played no part in choosing it say of it.</summary>
internal sealed record Measurement(double[] Point, double Value, double[] Outputs)
{
    /// <summary>In a fit, those of each call that measured it.</summary>
    public double[][] Residuals { get; init; } = [];

    public double? Improvement { get; init; }

    public double? ImprovementError { get; init; }

    /// <summary>Under noise, that of the value and then of each output.</summary>
    public MeanEstimate[] Estimates { get; init; } = [];

    /// <summary>Null unless values are taken to be exact.</summary>
    public ExactnessCheck? Exactness { get; init; }

    /// <summary>Null unless fresh values have been measured under noise.</summary>
    public Diagnostics? Diagnostics { get; init; }

    /// <summary>By the calls that have come back so far.</summary>
    /// <param name="context">The run.</param>
    /// <param name="incumbent">Its best call.</param>
    /// <param name="final">Its last calls.</param>
    /// <param name="isComplete">Whether all of those have come back.</param>
    public static Measurement Of(SolverContext context, Incumbent incumbent, FinalEvaluation final, bool isComplete)
    {
        var answer = context.Noise.Kind == Noise.Auto ? AtStart(context)
            : context.Noise.IsExact && !context.Noise.IsContradicted ? Exact(context, incumbent, final)
            : Noisy(context, final, isComplete);

        // A member of a front may well have a worse value than the start.
        return context.Criterion.IsTradeoff ? answer with { Improvement = null, ImprovementError = null } : answer;
    }

    public MeanEstimate? EstimateOf(Response response) => Estimates.ElementAtOrDefault(response.Index);

    private static Measurement AtStart(SolverContext context) =>
        new(context.Start, context.StartValue, context.StartOutputs);

    private static Measurement Exact(SolverContext context, Incumbent incumbent, FinalEvaluation final)
    {
        var best = final.AtAnswer.Prepend(incumbent.ToCall()).MinBy(context.Criterion.RankOf)!;
        return new(best.Point, best.Value, best.Outputs)
        {
            Residuals = best.Residuals is { } residuals ? [residuals] : [],
            Improvement = context.StartValue - best.Value,
            Exactness = new(context, best),
        };
    }

    private static Measurement Noisy(SolverContext context, FinalEvaluation final, bool isComplete)
    {
        var (atAnswer, atStart) = (Pooled(context, final.AtAnswer), Pooled(context, final.AtStart));
        Call[] answered = [.. atAnswer.Where(HasValue)];
        if (answered.Length == 0 && context.Iterations == 0)
            return AtStart(context);
        if (answered.Length == 0 && atAnswer.Length > 0 && isComplete)
            return new(Fallback(context, final.Answer), double.NaN, []);

        var gain = Moments.Of([.. atStart.Zip(atAnswer, (start, answer) => start.Value - answer.Value)]);
        var isStart = gain.Count > 0 && final.Answer.SequenceEqual(context.Start);
        MeanEstimate[] estimates =
            [.. Enumerable.Range(0, 1 + context.OutputCount).Select(k => new MeanEstimate(context, new(k), answered))];
        return new(final.Answer, estimates[0].Mean, [.. estimates.Skip(1).Select(estimate => estimate.Mean)])
        {
            Residuals = [.. answered.Select(call => call.Residuals).OfType<double[]>()],
            Improvement = isStart ? 0 : gain.Count > 0 ? gain.Mean : null,
            ImprovementError = isStart ? 0 : gain.StandardError,
            Estimates = estimates,
            Diagnostics = answered.Length > 0 ? new(context, [.. final.AtAnswer.Where(HasValue)], final.AtStart) : null,
        };
    }

    private static bool HasValue(Call call) => !double.IsNaN(call.Value);

    /// <summary>Calls at one point, with values whose mean estimates the objective.</summary>
    public static Call[] Pooled(SolverContext context, Call[] calls)
    {
        var errors = calls.Select(call => call.StandardError);
        var values = context.Criterion.Fit is null
            ? context.Ledger.Weights.Pooled([.. calls.Select(call => call.Value)], errors)
            : context.PseudoValues([.. calls.Select(call => call.Residuals)]);
        return [.. calls.Zip(values, (call, value) => call with { Value = value })];
    }

    /// <summary>
    /// In place of an answer at which every fresh call has failed: the best recent call, which did not.
    /// </summary>
    private static double[] Fallback(SolverContext context, double[] answer) => context.Ledger.Find(answer)?.Point
        ?? context.Ledger.Recent.MinBy(context.Criterion.RankOf)?.Point ?? context.Start;
}
