using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>A noisy run's model, as its front sees it.</summary>
internal sealed class NoisyPredictor(FrontModel model, FrontStep step, Sample sample) : IFrontPredictor
{
    // A climb has so many starts and steps.
    private const int Starts = 3, Steps = 10;

    // An interval has so many of the model's deviations on each side: 1.96, and a quarter more, since the kernel is
    // itself a guess and the front is where the model is most hopeful.
    private const double Deviations = 2.45;

    public Features Features => model.Features;

    public Member Predict(double[] point) => model.Predict(point);

    public PredictionError? ErrorOf(Member member, Response response) =>
        model.Has(response) && model[response].Deviation(Features.Of(member.Point)) is var (whole, relative)
            ? new(whole, relative, Deviations * whole)
            : null;

    public double Violation(Member member) =>
        step.Limits.Violation(member) + (sample.FailsAround(member.Point, neighbors: 1) ? 1 : 0);

    public Member Climb(Gap gap, Maximin front, RandomKey random)
    {
        var start = step.Moves.Starts(gap, random).Take(Starts)
            .Select(model.Predict).MinBy(each => step.Judge(each, front, optimism: 0).Rank)!;
        return step.Climb(start, front, gap.Width, Steps) ?? gap.Member;
    }
}
