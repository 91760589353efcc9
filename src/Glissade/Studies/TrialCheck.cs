using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Studies;

/// <summary>What is wrong with a trial.</summary>
/// <param name="Message">It speaks of variables by their numbers.</param>
/// <param name="Variable">The one at fault, if it is one alone.</param>
internal sealed record TrialFault(string Message, int? Variable = null);

/// <summary>Tells what was really run from what was mistyped.</summary>
internal static class TrialCheck
{
    /// <summary>A table may have rounded a setting by this share.</summary>
    public const double Noticeable = 1e-6;

    // People run a little beyond a limit. By more than this share of its range, a slip of the pen is likelier.
    private const double MostOutside = 0.15;

    /// <summary>The same, with lists of its own, a full list of outputs, and NaN for what is not finite.</summary>
    public static Trial Normalized(this Trial trial, SolverContext context)
    {
        ArgumentNullException.ThrowIfNull(trial);
        ArgumentNullException.ThrowIfNull(trial.X);
        ArgumentNullException.ThrowIfNull(trial.Outputs);
        ArgumentNullException.ThrowIfNull(trial.Residuals);
        static double OrNaN(double value) => double.IsFinite(value) ? value : double.NaN;
        return trial with
        {
            X = Array.AsReadOnly([.. trial.X.Select(x => x + 0.0)]),
            Value = trial.Value is { } value ? OrNaN(value) : null,
            Outputs = Array.AsReadOnly(trial.Outputs.Count == 0
                ? [.. Enumerable.Repeat(double.NaN, context.OutputCount)]
                : trial.Outputs.Select(OrNaN).ToArray()),
            Residuals = Array.AsReadOnly([.. trial.Residuals]),
            Space = context.Options.Space,
        };
    }

    /// <summary>A sound trial that has a result, as a model sees it.</summary>
    public static Call ToCall(this Trial trial, SolverContext context, Rounding rounding)
    {
        var residuals = trial.HasFailed ? null : context.Criterion.Fit?.Read([.. trial.Residuals]).Residuals;
        var value = residuals is null ? trial.Value!.Value : context.Criterion.Fit!.LossOf(residuals);
        return new(rounding.PointOf(trial.X), Seed: trial.Id, context.Values.FromUser(value), [.. trial.Outputs])
        {
            Residuals = residuals,
            StandardError = trial.StandardError,
        };
    }

    /// <summary>Null if a study can take it.</summary>
    public static TrialFault? FaultOf(Trial trial, SolverContext context, double mostOutside = MostOutside) =>
        InSetting([.. trial.X], context.Domain, mostOutside)
        ?? (InResult(trial, context) is { } fault ? new(fault) : null);

    private static TrialFault? InSetting(double[] x, Domain domain, double mostOutside)
    {
        if (x.Length != domain.Dimension)
            return new(Invariant($"the setting has {x.Length} numbers, but must have {domain.Dimension}"));
        for (var i = 0; i < x.Length; i++)
        {
            if (FaultIn(x[i], i, domain, mostOutside) is { } fault)
                return new(Invariant($"variable {i + 1} is {fault}"), i);
        }
        var shared = domain.Set.LimitsAt(x, orDistance: true).Where(limit => limit.Variable is null);
        return shared.Where(limit => limit.Excess > mostOutside).ToArray() is [var broken, ..]
            ? new(broken.DescribeViolation())
            : null;
    }

    private static string? FaultIn(double value, int i, Domain domain, double mostOutside)
    {
        var (lower, upper) = (domain.UserBound(i, isUpper: false), domain.UserBound(i, isUpper: true));
        if (domain.Choices.Find(i) is not null)
            return value >= lower && value <= upper && double.IsInteger(value) ? null : "none of its options";
        var room = mostOutside * Numbers.Scale(domain.Upper[i] - domain.Lower[i], domain.Lower[i]);
        var coordinate = domain.FromUser(i, value);
        var excess = Math.Max(domain.Lower[i] - coordinate, coordinate - domain.Upper[i]);
        return double.IsFinite(coordinate) && excess <= room
            ? null
            : Invariant($"{value}, but must be from {lower:G12} to {upper:G12}, or nearly so");
    }

    private static string? InResult(Trial trial, SolverContext context) => trial switch
    {
        { Id: < 0 } => Invariant($"the id is {trial.Id}, but must be at least 0"),
        { StandardError: { } error } when !(error >= 0 && double.IsFinite(error)) =>
            Invariant($"the standard error is {error}, but must be finite and at least 0"),
        _ when trial.Outputs.Count != context.OutputCount =>
            Invariant($"there are {trial.Outputs.Count} outputs, but there must be {context.OutputCount}"),
        _ when context.Criterion.Fit is { } fit => InFit(trial, fit),
        { Residuals.Count: > 0 } => "there are residuals, but the study is not a fit",
        _ => null,
    };

    private static string? InFit(Trial trial, FitCriterion fit) =>
        double.IsFinite(trial.Value ?? double.NaN) ? "a fit takes residuals, and no value"
        : trial.StandardError is not null ? "a fit takes no standard error"
        : trial.Residuals.Count > Advisor.MostResiduals
            ? Invariant($"there are more than the {Advisor.MostResiduals} residuals that a study takes")
        : trial.Residuals.Count > 0 ? fit.Read([.. trial.Residuals]).Failure
        : null;
}
