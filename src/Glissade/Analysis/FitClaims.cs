using Glissade.Numerics;
using Glissade.Sensitivity;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Analysis;

/// <summary>What a result says about a fit: its residuals, and each standard error or the reason for none.</summary>
internal sealed class FitClaims
{
    private const string None = "There are no standard errors: ";

    // A variable is not determined if its standard error is above this share of its whole range.
    private const double WidestShare = 0.5;

    private readonly SolverContext context;
    private readonly FitCriterion fit;
    private readonly double[] point;
    private readonly double?[] errors;
    private int[] undetermined = [];
    private Covariance? covariance;
    private double[][] spreads = [];

    /// <param name="context">The run.</param>
    /// <param name="answer">Its answer.</param>
    /// <param name="differences">What has measured the slopes there, if values are exact.</param>
    /// <param name="regression">Or else.</param>
    public FitClaims(SolverContext context, Measurement answer, Differences? differences, Regression? regression)
    {
        (this.context, fit, point) = (context, context.Criterion.Fit!, answer.Point);
        errors = new double?[point.Length];
        var mean = FitCriterion.Mean(answer.Residuals) ?? [];
        if (fit.Loss == Loss.Squared && context.Criterion.IsTradeoff)
            Notes.Add(None + "with several objectives the answer is not the best fit.");
        else if (fit.Loss == Loss.Squared && mean.Length > 0)
            Estimate(differences, regression);
        Result = new()
        {
            Residuals = [.. mean.Select((residual, i) => fit.IsMissing(i) ? double.NaN : residual)],
            Predictions = context.Options.Fit!.Observed is null ? [] : fit.Given(mean),
            StandardErrors = errors,
            Correlation = Array.TrueForAll(errors, error => error is null) ? null : [.. Variables.Select(Correlations)],
            Undetermined = undetermined,
            DegreesOfFreedom = covariance?.DegreesOfFreedom,
        };
    }

    public FitResult Result { get; }

    public List<string> Notes { get; } = [];

    private IEnumerable<int> Variables => Enumerable.Range(0, point.Length);

    private static string List(IEnumerable<int> variables) =>
        string.Join(", ", variables.Select(i => Invariant($"variable {i + 1}")));

    private double?[] Correlations(int i) =>
        [.. Variables.Select(j => !(errors[i] > 0 && errors[j] > 0) ? null : i == j ? 1 : (double?)Cosine(i, j))];

    private double Cosine(int i, int j) =>
        Math.Clamp(Vec.Dot(spreads[i], spreads[j]) / (Vec.Norm(spreads[i]) * Vec.Norm(spreads[j])), -1, 1);

    private void Estimate(Differences? differences, Regression? regression)
    {
        if (fit.Observations < context.Domain.AffineDimension)
        {
            Notes.Add(Invariant(
                $"There are fewer residuals ({fit.Observations}) than parameters ({context.Domain.AffineDimension}), ")
                + "so other answers may fit as well.");
        }
        if ((differences?.Jacobian ?? regression?.Jacobian) is not { } jacobian)
        {
            Notes.Add(None + (differences is { HasFailed: true } ? "calls beside the answer fail."
                : "too few calls were made around the answer. A larger budget would give them."));
            return;
        }
        covariance = new(context, jacobian, regression);
        spreads = [.. Variables.Select(covariance.ErrorOf)];
        if (!covariance.IsAtOptimum)
            Notes.Add(None + "the slopes at the answer show that the fit can still improve.");
        else
            Describe(jacobian, isComplete: differences?.IsComplete);
    }

    /// <param name="jacobian">At the answer.</param>
    /// <param name="isComplete">Whether more calls would resolve no more. Under noise that is not known.</param>
    private void Describe(Jacobian jacobian, bool? isComplete)
    {
        var domain = context.Domain;
        bool IsOpen(int i) => jacobian.LeavesOpen(slope => jacobian.Space.Moves(slope.Step, i) ? slope.Step[i] : 0);
        int[] unresolved = [.. Variables.Where(IsOpen)];
        int[] free = [.. Variables.Where(i => !covariance!.IsHeld(i)).Union(unresolved)];
        int[] wide = [.. free.Where(IsWiderThanItsRange)];
        undetermined = [.. wide.Union(isComplete == false ? [] : unresolved).Order()];
        if (undetermined.Length > 0)
        {
            var cause = isComplete is null ? "The data, seen through the model's noise," : "The data";
            Notes.Add($"{cause} do not determine these, which have no standard error: {List(undetermined)}. They can "
                + "change, alone or together, with no clear effect on the fit. Fix some, or add other observations.");
        }
        if (unresolved.Except(undetermined).ToArray() is [_, ..] unmeasured)
            Notes.Add($"More calls are needed to tell whether the data determine these: {List(unmeasured)}.");
        if (Variables.Where(i => domain.Lower[i] < domain.Upper[i]).Except(free).ToArray() is [_, ..] held)
        {
            Notes.Add("These are whole numbers, or held by a bound or a limit, and have no standard error: "
                + $"{List(held)}. The errors of the others take them as fixed.");
        }
        if (!fit.HasErrors && covariance!.DegreesOfFreedom <= 0)
        {
            Notes.Add(None + "no observation is left over to show their scatter. Give their errors, or more of them.");
            return;
        }
        foreach (var i in free.Except(undetermined).Except(unresolved))
            errors[i] = Vec.Norm(spreads[i]) * domain.UnitAt(i, point[i]);
        Notes.AddRange(Misfit() is { } note ? [note] : []);
    }

    private bool IsWiderThanItsRange(int i) => !context.Domain.HasEdge(i)
        && Vec.Norm(spreads[i]) > WidestShare * (context.Domain.Upper[i] - context.Domain.Lower[i]);

    /// <summary>With given errors s should be 1, to within 1/√(2ν).</summary>
    private string? Misfit() =>
        fit.HasErrors && covariance is { Scatter: var scatter, DegreesOfFreedom: var freedom }
        && (scatter - 1) * Math.Sqrt(2.0 * freedom) > Significance.Sure
            ? Invariant($"The residuals are {scatter:G2} times as large as their given errors, so the model misses ")
                + "something, or those are too small. The standard errors rest on them, and are too small as well."
            : null;
}
