using Glissade.Numerics;
using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning.RareLosses;

/// <summary>
/// Leaving out rare, large losses is right only if they are as likely everywhere. This watches a search for them and
/// tests that. If they are rarer elsewhere, it takes over: calls scattered about the answer give their chance, and the
/// robust search goes on with their expected size added to every value.
/// </summary>
internal sealed class RareLossSearch(Leg first, Searcher searcher)
{
    // It looks for losses after so many calls, and whenever those have grown by this factor, or by the second after a
    // test, which may err or have been made too far from the end.
    private const int FirstLook = 30;
    private const double LookGrowth = 1.2, RetestGrowth = 2.5;

    // The test is made if the calls left would pay for so many.
    private const double AmpleTests = 1.5;

    // A stage takes this share of the calls so far, and scatters this share of its own, but no more than the ledger
    // will still hold beside the others.
    private const double StageShare = 0.4, ScatteredShare = 0.6;
    private const int MostScattered = 3000;

    // The hundred or so losses that a run can show would not fix a model of their chance in more variables.
    private const int MostVariables = 30;

    private readonly SolverContext context = first.Context;

    /// <summary>What the losses add to the mean at a point. Null unless they are being weighed.</summary>
    public Func<double[], double>? ExpectedLoss { get; private set; }

    public double? MeanSize { get; private set; }

    public IEnumerable<Probes> Watch(IEnumerable<Probes> search) =>
        context.Domain.AffineDimension <= MostVariables ? Steps(search) : search;

    private IEnumerable<Probes> Steps(IEnumerable<Probes> search)
    {
        double lookAt = context.Evaluations + FirstLook;
        RareLoss? confirmed = null;
        foreach (var probes in search.TakeWhile(_ => confirmed is null))
        {
            yield return probes;
            if (context.Evaluations < lookAt)
                continue;
            lookAt = LookGrowth * context.Evaluations;
            if (RareLoss.Find(context) is not { } loss || context.Remaining < AmpleTests * ChanceTest.Cost(loss))
                continue;
            var test = new ChanceTest(first.FromAnswer(), loss);
            foreach (var calls in test.Steps())
                yield return calls;
            (lookAt, confirmed) = (RetestGrowth * context.Evaluations, test.DependsOnVariables ? loss : null);
        }
        foreach (var probes in confirmed is null ? [] : Stages(confirmed))
            yield return probes;
    }

    private IEnumerable<Probes> Stages(RareLoss loss)
    {
        for (var (isFirst, began) = (true, -1L); isFirst || context.Evaluations > began; isFirst = false)
        {
            began = isFirst ? began : context.Evaluations;
            var calls = (long)Math.Min(StageShare * context.Evaluations, context.Remaining);
            var scattered = isFirst ? 0 : (int)Math.Min(ScatteredShare * calls, MostScattered);
            if (scattered > 0)
                yield return Scatter(first.FromAnswer(), scattered);
            Weigh(loss);

            // The last stage goes on to the end, since a shorter one would not find its way.
            var end = context.Evaluations + (long)((1 - ScatteredShare) * calls);
            foreach (var probes in WeighedSearch())
            {
                yield return probes;
                if (context.Evaluations >= end && context.Remaining >= calls / 2)
                    break;
            }
        }
    }

    /// <summary>Random points and their mirror images in the answer, each in a scenario of its own.</summary>
    private static Points Scatter(Leg leg, int count)
    {
        var points = new Points(leg.Start.Length);
        for (var i = 0; i < count; i++)
        {
            var point = RandomStart.Of(leg with { Random = leg.Random[i / 2] }, attempt: 1);
            Vec.Blend(leg.Start, point, i % 2 == 0 ? 1 : -1, point);
            leg.Region.Project(point);
            points.Add(point, leg.Random[-1][i].Seed);
        }
        return points;
    }

    private void Weigh(RareLoss loss)
    {
        var calls = RareLoss.OnePerScenario(context, context.Ledger.Held);
        var chance = new ChanceModel([.. calls.Select(call => (call.Point, loss.IsIn(call.Value)))]);
        var size = calls.Where(call => loss.IsIn(call.Value)).Select(call => call.Value - loss.Usual)
            .DefaultIfEmpty(loss.Size).Average();
        (ExpectedLoss, MeanSize) = (point => size * chance.At(point), size);
    }

    private IEnumerable<Probes> WeighedSearch() =>
        (first.FromAnswer() with { ExpectedLoss = ExpectedLoss, Report = new() }).Through(AddExpectedLoss, searcher);

    private IEnumerable<Probes> AddExpectedLoss(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            yield return probes;
            for (var i = 0; i < probes.Count; i++)
                probes.Values[i] += ExpectedLoss!(probes.Point(i, context.Domain.Dimension));
        }
    }
}
