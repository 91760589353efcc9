using Glissade.Failures;
using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning.Combinations;

/// <summary>
/// For noisy values. The model and trials share the calls equally, and the model judges where each trial ends. The last
/// calls go to the numbers of its answer.
/// </summary>
internal sealed class NoisyChoiceSearch(Leg first, Method method) : ChoiceSearch(first, method)
{
    // A trial gets so many calls a dimension, or this share of those so far, and its end so many times the usual.
    private const double TrialCalls = 10, TrialShare = 0.1;
    private const int EndCalls = 3;

    // The last search gets this share of the budget if that has so many calls a dimension, and this share of the scale.
    private const double LateShare = 0.35, FewestLateCalls = 20, LateScale = 0.5;

    private readonly Account modeling = new(), trying = new();

    protected override bool IsLate => Dimension > 0 && LateShare * Context.Budget is var late
        && Context.Remaining < late && late > FewestLateCalls * (Dimension + 1);

    protected override bool IsDone => Last is not null;

    protected override (Account?, IEnumerable<Probes>) Turn() =>
        IsLate ? (null, Finish())
        : Dimension == 0 || IsEarly ? (null, Model())
        : trying.Price < modeling.Price ? (trying, Trial())
        : (modeling, Model());

    private IEnumerable<Probes> Trial()
    {
        // The answer's combination has the last calls to come.
        int Handicap(double[] point) => DescentsOf(point) + (Choices.AreSame(point, Context.Answer) ? 1 : 0);
        if (Global.Best(Handicap) is not { } start)
            yield break;
        Begin(start);
        var calls = Math.Max(TrialCalls * (Dimension + 1), TrialShare * Context.Evaluations);
        var leg = Descents.NextLeg().Limited((long)calls) with
        {
            Start = start,
            StartValue = double.PositiveInfinity,
            BestElsewhere = new(0, Context.Estimate),
        };
        foreach (var probes in leg.Within(Searcher(leg)).TakeWhile(_ => !leg.Report.HasSettled && !IsLate))
            yield return probes;
        double[] end = leg.Report.Iterations > 0 ? [.. leg.Report.Answer] : start;
        Context.Guard.Admit(end);
        foreach (var probes in Global.Call([end], EndCalls))
            yield return probes;
    }

    private IEnumerable<Probes> Finish()
    {
        Begin(Context.Answer);
        return Descents.NextLeg().Scaled(LateScale)
            .Through(new FailureHandler(Context).Watch, leg => (Last = new(leg, Method)).Steps());
    }
}
