using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// Chooses the readings that would best tell apart the points which may be the optimum, and settle their limits (after
/// Fiez and others, 2019). Under noise those often lie well away from the best point, where expected improvement would
/// seldom go. With several objectives, all the points of a front count as the optimum.
/// </summary>
internal sealed class BatchDesign
{
    // The chance of a point to be the optimum is its share of so many draws of each member. Their deviations count by
    // the second number, since a few dozen calls cannot rule out all that is possible.
    private const int Draws = 32;
    private const double Tempering = 0.7;

    // Where calls fail, the doubt about the value never falls, so the chance of an answer counts by this power.
    private const double FailureAversion = 4;

    private readonly ResponseModel model;
    private readonly Sites sites;
    private readonly Dictionary<Surface, double[][]> draws = [];
    private readonly List<Question> questions = [];
    private readonly double[] chances, answering;

    public BatchDesign(ResponseModel model, IReadOnlyList<double[]> points, RandomKey random)
    {
        (this.model, sites) = (model, new([.. points.Select(model.Features.Centered)]));
        var surfaces = model.Objective.Union(model.Goals).Union(model.Requirements.Select(each => each.Surface));
        foreach (var (k, surface) in surfaces.Index())
        {
            var beliefs = Array.ConvertAll(surface.Members, member => member.Predict(sites));
            draws[surface] = DrawsOf(surface, beliefs, random[k]);
            if (surface == model.Failure?.Surface)
                continue;
            var (relevance, isRelative) = (Relevance(surface), IsOnlyCompared(surface));
            questions.AddRange(beliefs.Select(belief => new Question(belief, relevance, isRelative)));
        }
        chances = ChancesToBeBest();
        var failing = sites.Each.Select(site => model.Failure?.Surface.Predict(site).Mean ?? 0);
        answering = [.. failing.Select(chance => 1 - Math.Clamp(chance, 0, 1))];
    }

    /// <summary>Allows for a call that is out, or has just been chosen.</summary>
    public void Expect(int point) => questions.ForEach(question => question.Belief.Expect(point));

    public bool IsLikelyToFail(int point) => answering[point] < 0.5;

    /// <summary>What a call at each point would be worth. One that fails is worth nothing.</summary>
    public double[] Information()
    {
        var total = Rows.Combine(
            [.. questions.Select(each => each.Belief.Information(chances, each.Relevance, each.IsRelative))],
            Numbers.Repeat(1, questions.Count));
        return [.. total.Zip(answering, (information, chance) => information * Math.Pow(chance, FailureAversion))];
    }

    private static double[][] DrawsOf(Surface surface, JointNormal[] beliefs, RandomKey random) =>
    [
        .. beliefs.SelectMany((belief, member) => belief.Draws(Draws, Tempering, random[member])
            .Select(heights => Array.ConvertAll(heights, height => surface.ToResponse(member, height)))),
    ];

    private double[] ChancesToBeBest()
    {
        var (shares, count) = (new double[sites.Count], model.Members * Draws);
        var ofParts = Array.ConvertAll(model.Objective, part => draws[part]);
        var ofLimits = Array.ConvertAll(model.Requirements, requirement => draws[requirement.Surface]);
        var parts = new double[ofParts.Length];
        int[] signs = [.. model.Criterion.Objectives.Skip(1).Select(model.Criterion.SignOf)];
        double Violation(int draw, int point)
        {
            var violation = 0.0;
            for (var j = 0; j < ofLimits.Length; j++)
                violation += Math.Max(model.Requirements[j].ExcessOfDraw(ofLimits[j][draw][point]), 0);
            return violation;
        }
        double[] Objectives(int draw, int point)
        {
            for (var r = 0; r < parts.Length; r++)
                parts[r] = ofParts[r][draw][point];
            return [model.ValueOf(parts), .. model.Goals.Select((goal, j) => signs[j] * draws[goal][draw][point])];
        }
        for (var draw = 0; draw < count; draw++)
        {
            double[] violations = [.. Enumerable.Range(0, sites.Count).Select(point => Violation(draw, point))];
            var (least, best) = (violations.Min(), new List<(int Point, double[] Objectives)>());
            foreach (var point in Enumerable.Range(0, sites.Count).Where(point => violations[point] == least))
                best.TryJoin((Point: point, Objectives: Objectives(draw, point)), each => each.Objectives);
            best.ForEach(each => shares[each.Point] += 1.0 / count / best.Count);
        }
        return shares;
    }

    /// <summary>The level of a residual matters, and that of an output with a limit.</summary>
    private bool IsOnlyCompared(Surface surface) => model.Objective.Contains(surface)
        ? model.Criterion.Fit is null
        : !Array.Exists(model.Requirements, requirement => requirement.Surface == surface);

    /// <summary>An objective matters everywhere, and another output where the draws disagree on its limits.</summary>
    private double[] Relevance(Surface surface)
    {
        if (model.Objective.Contains(surface))
            return Numbers.Repeat(1.0 / model.Objective.Length, sites.Count);
        if (model.Goals.Contains(surface))
            return Numbers.Repeat(1, sites.Count);
        var limits = Array.FindAll(model.Requirements, requirement => requirement.Surface == surface);
        double Broken(int point) =>
            draws[surface].Average(draw => limits.Count(limit => limit.ExcessOfDraw(draw[point]) > 0));
        return [.. Enumerable.Range(0, sites.Count).Select(Broken).Select(share => 4 * share * (1 - share))];
    }

    /// <summary>One member of one surface, and what is to be learnt of it.</summary>
    private sealed record Question(JointNormal Belief, double[] Relevance, bool IsRelative);
}
