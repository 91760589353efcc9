using Glissade.Numerics;
using Glissade.Planning;
using Glissade.Sensitivity;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Analysis;

/// <summary>
/// All that a result says about its answer. It is derived whenever it is asked for, from the ledger and the latest
/// search, so nothing has to be taken back.
/// </summary>
internal sealed class Claims(SolverContext context, Planner planner)
{
    private const int MostValleysListed = 3;

    // A region that has been shrinking holds few calls, so a noisy fit's slopes rest on at least this share.
    private const double LeastNearShare = 0.4;

    /// <summary>The bound on the gap as it stands, before any check that values are exact.</summary>
    public double? ProvisionalGap(double value) => planner.GapAt(value);

    public double? Gap(Measurement answer) =>
        answer.Exactness is { HasPassed: true } ? planner.GapAt(answer.Value) : null;

    /// <summary>Whether the answer is a local optimum. A set of one point leaves nothing to test.</summary>
    public bool HasConverged(Measurement answer)
    {
        if (context.Domain.IsSinglePoint)
            return double.IsFinite(answer.Value);
        var isOptimal = planner.IsWithinTolerance || planner.HasConverged;
        return isOptimal && answer.Value == context.Incumbent.Value && !planner.OpenBounds.NeedsRoom
            && answer.Exactness is { IsThorough: true } && context.Domain.Rules?.AreSmoothAt(answer.Point) != false;
    }

    /// <param name="answer">That of a fit.</param>
    /// <param name="outputs">Its outputs.</param>
    /// <param name="final">The calls after the search, if it has ended.</param>
    public FitClaims Fit(Measurement answer, MeasuredOutput[] outputs, FinalEvaluation? final)
    {
        if (answer.Exactness is not null || context.Criterion is not { Fit.Loss: Loss.Squared, IsTradeoff: false })
            return new(context, answer, final?.Differences, regression: null);
        Call[] calls = [.. NearCalls().Concat(final?.AtAnswer ?? []).Where(call => call.Residuals is not null)];
        var limits = Enumerable.Range(0, context.Criterion.LimitCount);
        int[] binding = [.. limits.Where(j => outputs[context.Criterion.OutputOf(j)].IsBinding)];
        return new(context, answer, differences: null, Regression.Of(context, answer.Point, calls, binding));
    }

    public FrontClaims Front(Measurement answer) => new(
        context, planner.Front?.Noisy?.Front, new(answer.Point, Seed: 0, answer.Value, answer.Outputs),
        point => context.ToUser(point));

    /// <summary>The notes on the answer, which later calls may still change.</summary>
    public string[] Findings(Measurement answer, bool isFinal)
    {
        var rareLoss = planner.Search?.RareLosses.MeanSize;
        string?[] notes =
        [
            IdleTolerance(), IdleErrors(), LateNoise(), IdleVariables(), Combinations() ?? Valleys(),
            rareLoss is { } size ? RareLosses(size) : answer.Diagnostics?.Outliers(), answer.Diagnostics?.Drift(),
            isFinal ? NoGain(answer) : null,
        ];
        return [.. notes.OfType<string>()];
    }

    /// <summary>What to tell the user of an answer that has run off towards an open bound.</summary>
    public IEnumerable<string> Unbounded(double[] answer, StopReason stop)
    {
        var domain = context.Domain;
        var far = Enumerable.Range(0, answer.Length).Where(k => domain.IsFarOut(k, answer[k]));
        var mayGoOn = stop is StopReason.Budget or StopReason.Time or StopReason.Unbounded;
        if (!mayGoOn || far.ToArray() is not [var i, ..])
            yield break;
        var trend = context.Options.Goal == Goal.Minimize ? "fall" : "rise";
        var place = Invariant($"variable {i + 1} has gone to {domain.ToUser(i, answer[i]):0.##e0}");
        yield return planner.OpenBounds.IsExhausted
            ? $"The objective seems to {trend} without end: {place}, and it still improves. The problem is unbounded "
                + "unless that variable is given a bound."
            : $"The objective may {trend} without end: {place}, far from its start. If the problem is not unbounded, "
                + "give that variable a bound or a start of the right size.";
    }

    private string? IdleErrors()
    {
        var reason = !context.Ledger.Weights.AreStated ? null
            : context.Options.Method.IsReference ? $"{context.MethodName} follows its paper"
            : context.Noise.IsExact && !context.Noise.IsContradicted ? "their values repeat exactly"
            : context.Ledger.Weights.FollowValues ? "those follow the luck of the values, and would bias their mean"
            : null;
        return reason is null ? null : $"Calls were not weighted by their standard errors: {reason}.";
    }

    private IEnumerable<Call> NearCalls()
    {
        var calls = context.Ledger.Held
            .Select(call => (Call: call, Distance: planner.Search?.Report.DistanceTo(call.Point) ?? double.NaN))
            .Where(each => double.IsFinite(each.Distance)).ToList();
        var reach = Math.Max(Statistics.Quantile(calls.Select(each => each.Distance), LeastNearShare), 1);
        return calls.Where(each => each.Distance <= reach).Select(each => each.Call);
    }

    private string? IdleTolerance() => context.Options.Tolerance is null ? null
        : !context.Domain.IsPlain ? "The tolerance has no effect: a problem of this kind has no bound on the gap."
        : context.Criterion.LimitCount > 0
            ? "The tolerance has no effect once a call breaks a limit: there is then no bound on the gap."
            : null;

    private string? LateNoise() => context.Noise is { IsExact: true, IsContradicted: true }
        ? "The objective seemed exact, but the last calls showed noise. The answer may owe its place to luck."
        : null;

    private string? IdleVariables() => planner.Search?.Descents.IdleVariables is [_, ..] idle
        ? "In calls far from the answer, these made no difference to the value: "
            + $"{string.Join(", ", idle.Select(i => $"variable {i + 1}"))}."
        : null;

    private string? Combinations()
    {
        if (planner.Choices is not { } search)
            return null;
        var all = context.Domain.Choices.Combinations;
        var tuned =
            context.Domain.AffineDimension > 0 ? Invariant($", and the numbers were tuned for {search.Tuned}") : "";
        var total = all < 1e9 ? Invariant($"{all:N0}") : Invariant($"{all:0.#e0}");
        var isExhaustive = context.Noise.IsExact && search.Tried == all && tuned == "";
        return Invariant($"Of {total} combinations of the choices, {search.Tried:N0} were called{tuned}.")
            + (isExhaustive ? "" : " A better one may remain.");
    }

    private string? Valleys()
    {
        if (planner.Search is not { Valleys.All: var valleys } search)
            return null;
        if (context.Noise.IsNoisy)
        {
            return valleys.Count < 2 ? null : "There may be several valleys: searches from different starts settled at "
                + Invariant($"{valleys.Count} places, and the answer is at the best.");
        }
        if (context.Ledger.Count > 1 && context.Ledger.Calls.All(call => call.Value == context.Incumbent.Value))
        {
            return $"Every call {(context.Failures > 0 ? "that did not fail " : "")}gave the same value. "
                + "If there are better ones, the search did not come upon them.";
        }
        var subject =
            context.Ledger.HasViolation || context.Domain.Rules is not null ? "The problem" : "The objective";
        var searches = valleys.Sum(valley => valley.Visits);
        var others = valleys.Skip(1).Select(valley => valley.Rank.IsFeasible
            ? Invariant($"{context.Values.ToUser(valley.Rank.Value):G4}")
            : "points that break a limit").ToList();
        var listed =
            string.Join(", ", others.Take(MostValleysListed)) + (others.Count > MostValleysListed ? " and worse" : "");
        return search.Descents.LooksConvex switch
        {
            null => null,
            true => "A few calls far from the answer showed no other valley, and no steps.",
            _ when searches < 2 => $"{subject} is not convex, or has steps. No other start was searched to its end, "
                + "so the answer may be a local one, and has no gap.",
            _ when others.Count == 0 =>
                Invariant($"No other valley was found: {searches} searches from different starts ended near this ")
                + $"value. {subject} is not convex, or has steps, so a better one may remain, and there is no gap.",
            _ => (valleys.Skip(1).Any(valley => valley.IsSettled) ? "Several valleys" : "There may be other valleys")
                + Invariant($": {valleys[0].Visits} of {searches} searches ended near this value, and others ended or ")
                + $"were given up at {listed}. {subject} is not convex, so a better one may remain, and there is no "
                + "gap.",
        };
    }

    private string RareLosses(double size) =>
        Invariant($"A few calls are worse than the rest by about {context.Values.SizeToUser(size):G2}, and ")
        + "their chance depends on the variables. The search weighed them by a rough model of that chance. "
        + "The value and its error may miss them; averaging more scenarios in each call would be surer.";

    /// <summary>Only a start that met the limits is there to be beaten.</summary>
    private string? NoGain(Measurement answer)
    {
        if (!context.IsStartFeasible || answer.Improvement is not { } gain
            || gain > Significance.Likely * (answer.ImprovementError ?? 0))
            return null;
        return answer.Point.SequenceEqual(context.Start) || gain == 0 && context.Noise.IsExact
            ? "No gain was shown: nothing that was tried did better than the start."
            : "No gain was shown: fresh calls cannot tell the answer from the start. A larger budget may.";
    }
}
