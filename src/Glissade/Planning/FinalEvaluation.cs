using Glissade.Explaining;
using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Sensitivity;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// The calls after the method. Under noise some choose the answer, and others measure it. Otherwise they check that
/// the answer is exact, measure the slopes of a fit, and survey the answer.
/// </summary>
internal sealed class FinalEvaluation(SolverContext context, Func<double[], double>? expectedLoss = null)
{
    private readonly RandomKey random = context.Stream(RandomStream.FinalEvaluation)[context.Evaluations][1];
    private readonly Steering steering = new(context, context.Stream(RandomStream.Steering)[context.Evaluations]);

    // The answer and the start in turn, each pair with a seed of its own, and then the answer alone.
    private readonly Points calls = new(context.Domain.Dimension) { IsRepeat = true };
    private int pairs;

    /// <summary>The count of calls before these.</summary>
    public long Began { get; } = context.Evaluations;

    public double[] Answer { get; } = Admitted(context);

    /// <summary>
    /// The fresh calls at the answer. The first are paired with those at the start. Open ones have NaN.
    /// </summary>
    public Call[] AtAnswer => [.. Read(i => i % 2 == 0 || i >= 2 * pairs, Answer), .. steering.Calls];

    public Call[] AtStart => [.. Read(i => i % 2 == 1 && i < 2 * pairs, context.Start)];

    /// <summary>For a squared fit with exact residuals, the slopes at the answer.</summary>
    public Differences? Differences { get; private set; }

    /// <summary>Whether the search has converged, and has no use for the calls that are left.</summary>
    public bool MaySurvey { get; init; }

    public Survey? Survey { get; private set; }

    private long Left => context.Budget - context.Evaluations;

    public IEnumerable<Probes> Steps() => context.Noise.IsExact ? Check() : Measure();

    private static double[] Admitted(SolverContext context)
    {
        double[] answer = [.. context.Answer];
        context.Guard.Admit(answer);
        return answer;
    }

    private IEnumerable<Call> Read(Func<int, bool> isAt, double[] point) =>
        Enumerable.Range(0, calls.Count).Where(isAt).Select(i => calls.CallAt(i, point, calls.Seed(i)));

    private IEnumerable<Probes> Check()
    {
        var isOpen = !context.IsAnswerCalled && !context.Incumbent.Point.SequenceEqual(Answer);
        if (isOpen && Left > 0 && context.Domain.Lattice is null)
            yield return calls.Add(Answer, seed: context.Noise.IsDeclared ? 0 : random[0].Seed);
        context.Domain.Hold(context.Incumbent.Point);
        if (context.Criterion is { Fit.Loss: Loss.Squared, IsTradeoff: false }
            && context.Incumbent.Residuals is not null)
            Differences = new(context, context.Incumbent.ToCall(), kept: Math.Min(context.CheckingCalls, 1));
        foreach (var probes in Differences?.Steps() ?? [])
            yield return probes;
        if (MaySurvey && context.Options.Survey && context.Domain.AffineDimension > 0
            && !Vicinity.IsTooLarge(context.Domain))
            Survey = new(context, context.Incumbent.ToCall(), kept: context.CheckingCalls);
        foreach (var probes in Survey?.Steps() ?? [])
            yield return probes;
        if (context.Noise.IsDeclared || context.Options.Method.IsReference)
            yield break;

        calls.Clear();
        context.Incumbent.Point.CopyTo(Answer);
        var check = new ExactnessCheck(context);
        if (Left > 1 && check.Suspect() is { } suspect)
            yield return new Points(Answer.Length) { IsRepeat = true }.Add(suspect.Point, random[1].Seed);
        if (Left > 0 && (context.Noise.IsContradicted || context.Ledger.Find(Answer) is not { IsRepeat: true }))
            yield return calls.Add(Answer, random[2].Seed);
    }

    private IEnumerable<Probes> Measure()
    {
        var scenarios = context.Stream(RandomStream.Selection)[context.Evaluations];
        var proof = context.ClosingProofCalls;
        var selection = new AnswerSelection(context, scenarios, expectedLoss);
        foreach (var probes in selection.Choose(Answer))
            yield return probes;
        context.Domain.Hold(Answer);
        var end = context.Evaluations + Math.Min(Left, context.MeasuringCalls + proof);
        var paired =
            context.Criterion.IsTradeoff ? 0 : (int)Math.Min(context.FinalPairs - selection.BorrowedCalls, Left / 2);
        var steps = steering.Steps(Answer, total: (int)(end - context.Evaluations) - paired, kept: paired);
        foreach (var probes in proof > 0 ? steps : [])
            yield return probes;
        for (pairs = paired; calls.Count < end - context.Evaluations;)
        {
            var i = calls.Count;
            calls.Add(i % 2 == 1 && i < 2 * pairs ? context.Start : Answer, random[i < 2 * pairs ? i / 2 : i].Seed);
        }
        if (calls.Count > 0)
            yield return calls;
    }
}
