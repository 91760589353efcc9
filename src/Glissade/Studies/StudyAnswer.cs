using Glissade.Analysis;
using Glissade.Methods.ResponseSurfaces;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Studies;

/// <summary>The answer of a study: as the model predicts it, or as trials that confirm it have measured it.</summary>
internal sealed class StudyAnswer(SolverContext context, Rounding rounding, Advisor advisor, Trial[] told)
{
    // A value is pointed out if it is so many standard deviations from what at least so many others predict.
    private const double SurprisingDeviations = 6;
    private const int FewestToSurprise = 12;

    // An output rests on a limit within so many times the reach of its interval.
    private const double BindingReaches = 2;

    private const int MostListed = 8;

    private readonly Confirmation confirmation = new(context.Domain, rounding, told);

    public Solution Of(IReadOnlyList<Trial> trials)
    {
        var calls = Array.ConvertAll(confirmation.Trials, trial => trial.ToCall(context, rounding));
        double[] x = [.. calls.Length > 0 ? confirmation.Setting : advisor.Best];
        var point = rounding.PointOf(x);
        var value = calls.Length > 0 ? Measured(Response.Value, calls) : Predicted(advisor.Model?.Value(point));
        Figure OutputAt(int k) => calls.Count(call => double.IsFinite(call.Outputs[k])) >= MeanEstimate.FewestCalls
            ? Measured(Response.Output(k), calls)
            : Predicted(advisor.Model?.Output(k, point));
        MeasuredOutput[] outputs = [.. Enumerable.Range(0, context.OutputCount).Select(k => Judged(k, OutputAt(k)))];
        var failed = Array.FindAll(told, trial => trial.HasFailed);
        var front = context.Criterion.IsTradeoff ? FrontAround(point, x) : null;
        string[] findings = [.. context.Notes, .. Findings(), .. front?.Notes ?? []];
        return new()
        {
            X = x,
            Space = context.Options.Space,
            Value = context.Values.ToUser(value.Mean),
            StandardError = value.StandardError,
            Interval = context.Values.ToUser(
                value.Interval is var (low, high) ? (context.Criterion.Possible(low), high) : null),
            IsPredicted = calls.Length == 0 && advisor.Model is not null,
            Outputs = outputs,
            Fit = FitAt(point),
            Front = front?.Members ?? [],
            Evaluations = told.Length,
            Failures = failed.Length,
            LastFailure = failed is [.., var last] ? Invariant($"trial {last.Id}") : null,
            Stop = HasReachedTarget(value, outputs) ? StopReason.Target
                : told.Length >= context.Options.Budget ? StopReason.Budget
                : StopReason.Waiting,
            Method = Recording.Entry.Header.ByHand,
            Noise = context.Noise.IsExact ? Noise.None : Noise.Independent,
            Seed = context.Options.Seed,
            Notes = findings,
            Findings = findings,
            Evidence = EvidenceFor(value),
            Trials = trials,
        };
    }

    /// <summary>No trial need have been made at the start, so the gain from there is the model's.</summary>
    private Evidence EvidenceFor(Figure value)
    {
        var log = new CallLog(context.Domain.Set, context.Options);
        foreach (var trial in told)
        {
            var call = trial.ToCall(context, rounding);
            var reading = new Reading(context.Values.ToUser(call.Value), call.StandardError);
            trial.X.ToArray()
                .CopyTo(log.Add(trial.Id, reading, call.Outputs, trial.HasFailed ? "failed" : null, trial.Id));
        }
        var start = advisor.Model?.Value(context.Start) ?? Estimate.Unknown;
        return new(context.Domain.Set, context.Options, log.History)
        {
            Gain = (start.Mean - value.Mean, double.Hypot(start.Deviation, value.StandardError ?? 0)),
        };
    }

    private static Figure Predicted(Estimate? estimate) => estimate is { } own
        ? new(own.Mean, own.Interval is null ? null : own.Deviation, own.Interval)
        : new(double.NaN, null, null);

    private static string List(IEnumerable<Trial> trials) => trials.Select(trial => trial.Id).ToArray() is var ids
        && ids.Length > MostListed
            ? Invariant($"{string.Join(", ", ids[..MostListed])} and {ids.Length - MostListed} more")
            : string.Join(", ", ids);

    private Figure Measured(Response response, Call[] calls)
    {
        var mean = new MeanEstimate(context, response, Measurement.Pooled(context, calls));
        var least = response == Response.Value ? context.Criterion.Possible(mean.Mean) : mean.Mean;
        return new(least, mean.StandardError, mean.Interval ?? (context.Noise.IsExact ? (least, least) : null));
    }

    private MeasuredOutput Judged(int output, Figure figure)
    {
        var (criterion, limits) = (context.Criterion, OutputClaims.LimitsOf(context.Criterion, output));
        var verdict = OutputClaims.Worst(limits.Select(limit =>
            figure.Interval is { } ends ? OutputClaims.Judge(criterion, limit, ends) : Feasibility.Unproven));
        var near = figure.Interval is var (low, high) ? BindingReaches * (high - low) / 2 : double.NaN;
        return new(criterion.Outputs[output])
        {
            Value = figure.Mean,
            StandardError = figure.StandardError,
            Interval = figure.Interval,
            Feasibility = verdict,
            IsBinding = verdict != Feasibility.Broken && limits.Any(j => criterion.Miss(j, figure.Mean) >= -near),
        };
    }

    private bool HasReachedTarget(Figure value, MeasuredOutput[] outputs) => context.Options.Target is { } target
        && value.Interval?.High <= context.Values.FromUser(target) && Array.TrueForAll(outputs, output => output.IsMet);

    /// <summary>A confirmed setting stays as it was run, which need not be a rounded one.</summary>
    private FrontClaims FrontAround(double[] point, double[] setting) => new(
        context, advisor.Front, new(point, Seed: 0, double.NaN, []),
        each => each == point ? setting : rounding.SettingOf(each));

    private FitResult? FitAt(double[] point)
    {
        if (context.Criterion.Fit is not { } fit)
            return null;
        double[] residuals = [.. advisor.Model?.Parts(point).Select(part => part.Mean) ?? []];
        return new()
        {
            Residuals = [.. residuals.Select((residual, r) => fit.IsMissing(r) ? double.NaN : residual)],
            Predictions = context.Options.Fit!.Observed is null ? [] : fit.Given(residuals),
            StandardErrors = new double?[point.Length],
        };
    }

    private IEnumerable<string> Findings()
    {
        if (advisor.Model is not null && advisor.IsSpreading)
            yield return "The results are still too few, or too much alike, to say much of other settings.";
        if (confirmation.IsSpoilt)
            yield return "Fewer than three trials confirm the setting: the others failed, were run elsewhere, or are "
                + "far less precise.";
        var outside = Array.FindAll(told, trial => !context.Domain.Set.Contains([.. trial.X], TrialCheck.Noticeable));
        if (outside.Length > 0)
            yield return $"These trials were run outside the set, and count as they were run: {List(outside)}.";
        if (Surprise() is { } odd)
            yield return Invariant($"The value of trial {odd.Id} is far from what others predict. Was it mistyped?");
        if (advisor.Omitted > 0)
            yield return Invariant($"The model rests on the latest {Advisor.MostResults} results.");
        if (context.Options.Fit is { Loss: Loss.Squared })
            yield return "A study by hand gives no standard errors of a fit's parameters.";
    }

    private Trial? Surprise()
    {
        if (advisor.Model is not { Objective: [var surface], Criterion.Fit: null } || surface.Count < FewestToSurprise)
            return null;

        // The trials are the latest of its readings.
        var (reading, deviations) = surface.Oddest();
        var trial = told.Where(each => !each.HasFailed).ElementAtOrDefault(^(surface.Count - reading));
        return deviations > SurprisingDeviations ? trial : null;
    }

    private readonly record struct Figure(double Mean, double? StandardError, (double Low, double High)? Interval);
}
