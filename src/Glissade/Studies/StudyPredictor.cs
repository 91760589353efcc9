using Glissade.Methods.Fronts;
using Glissade.Methods.GlobalModel;
using Glissade.Methods.ResponseSurfaces;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Studies;

/// <summary>A study's model, as its front sees it. Every member is a setting that a person would write.</summary>
/// <param name="leg">The study.</param>
/// <param name="model">It has a surface for every objective.</param>
/// <param name="rounding">Gives the settings.</param>
/// <param name="isAsClear">Whether one point keeps as far from failures as another.</param>
internal sealed class StudyPredictor(
    Leg leg, ResponseModel model, Rounding rounding, Func<double[], double[], bool> isAsClear) : IFrontPredictor
{
    public Features Features => model.Features;

    public Member Predict(double[] point)
    {
        double[] outputs = [.. model.Criterion.Outputs.Select((_, k) => model.Output(k, point).Mean)];
        return Member.Of(new(point, Seed: 0, model.Value(point).Mean, outputs), model.Criterion);
    }

    public PredictionError? ErrorOf(Member member, Response response) =>
        model.Of(response, member.Point) is { Interval: not null } own
            ? new(own.Deviation, own.Deviation, own.Reach)
            : null;

    public double Violation(Member member) => model.Violation(member.Point);

    public Member Climb(Gap gap, Maximin front, RandomKey random)
    {
        if (front.Scale.Varying is [])
            return gap.Member;
        double[] Place(double[] point) => front.Scale.Of(Objectives(Estimates(point)));
        Rank RankOf(double[] point) => new(model.Violation(point), -front.Gain(Place(point)));
        var softness = Maximin.SoftShare * gap.Width;
        var top = new SurfaceMinimum(leg with { Random = random }, model, at => -front.Soft(Place(at), softness).Gain)
            .From(gap.Member.Point, point => RankOf(rounding.Rounded(point)));
        return isAsClear(top, gap.Member.Point) ? Predict(rounding.Rounded(top)) : gap.Member;
    }

    /// <summary>The log of the chance that a point lies beyond a front, with a factor on the doubt.</summary>
    public double LogChanceToGain(double[] point, Maximin front, double factor)
    {
        var (estimates, scale) = (Estimates(point), front.Scale);
        var doubt = scale.Varying.Select(j => estimates[j].Deviation / scale.RangeOf(j)).DefaultIfEmpty().Max();
        return new Estimate(0, doubt, Freedom: 0).LogChanceWithin(front.Gain(scale.Of(Objectives(estimates))), factor);
    }

    private Estimate[] Estimates(double[] point) =>
        Array.ConvertAll(model.Criterion.Objectives, objective => model.Of(objective, point));

    private double[] Objectives(Estimate[] estimates) =>
        [.. model.Criterion.Objectives.Select((each, j) => model.Criterion.SignOf(each) * estimates[j].Mean)];
}
