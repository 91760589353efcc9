using Glissade.Methods.LocalModel;
using Glissade.Methods.Restarts;
using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Methods.RareLosses;

/// <summary>
/// Leaving out rare, large losses is right only if they are as likely everywhere. This watches a search for them and
/// tests that. If they are rarer elsewhere, it takes over: calls scattered about the answer give their chance, and the
/// robust search goes on with their expected size added to every value.
/// </summary>
internal sealed class RareLossSearch(SolverContext context)
{
    // It looks for losses after so many calls, and whenever those have grown by this factor, or by the second after a
    // test, which may err or have been made too far from the end.
    private const int FirstLook = 30;
    private const double LookGrowth = 1.2, RetestGrowth = 4;

    // The test is made if the calls left would pay for so many.
    private const double AmpleTests = 1.5;

    // A stage takes this share of the calls so far, and scatters this share of its own, but no more than the archive
    // will still hold beside the others.
    private const double StageShare = 0.4, ScatteredShare = 0.6;
    private const int MostScattered = 3000;

    /// <summary>Not in a wide run, whose calls are always out, nor with limits or whole numbers.</summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> search) =>
        context is { Queue: null, Limits.Count: 0, Domain.Lattice: null } ? Steps(search) : search;

    private IEnumerable<Probes> Steps(IEnumerable<Probes> search)
    {
        double lookAt = context.Evaluations + FirstLook;
        foreach (var probes in search)
        {
            yield return probes;
            if (context.Evaluations < lookAt)
                continue;
            lookAt = LookGrowth * context.Evaluations;
            if (RareLoss.Find(context) is not { } loss || context.Remaining < AmpleTests * ChanceTest.Cost(loss))
                continue;
            var test = new ChanceTest(context.NextLeg(), loss);
            foreach (var calls in test.Steps())
                yield return calls;
            lookAt = RetestGrowth * context.Evaluations;
            foreach (var calls in test.IsRarerElsewhere ? Stages(loss) : [])
                yield return calls;
        }
    }

    private IEnumerable<Probes> Stages(RareLoss loss)
    {
        for (var isFirst = true; ; isFirst = false)
        {
            var calls = (long)Math.Min(StageShare * context.Evaluations, context.Remaining);
            var scattered = isFirst ? 0 : (int)Math.Min(ScatteredShare * calls, MostScattered);
            if (scattered > 0)
                yield return Scatter(context.NextLeg(), scattered);
            Weigh(loss);

            // The last stage goes on to the end, since a shorter one would not find its way.
            var end = context.Evaluations + (long)((1 - ScatteredShare) * calls);
            foreach (var probes in new RegressionSearch(context.NextLeg()).Steps())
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

    /// <summary>The calls of one scenario tend to lose together, so only one of them counts.</summary>
    private void Weigh(RareLoss loss)
    {
        var calls = context.Archive.Calls.Where(call => !context.Sentinel.Matches(call.Value));
        if (context.Noise.Kind == Noise.Seeded)
            calls = calls.DistinctBy(call => call.Seed);
        var chance = new ChanceModel([.. calls.Select(call => (call.Point, loss.IsIn(call.Value)))]);
        var size = calls.Where(call => loss.IsIn(call.Value)).Select(call => call.Value - loss.Usual)
            .DefaultIfEmpty(loss.Size).Average();
        context.ExpectedLoss = point => size * chance.At(point);
        var shown = context.Values.SizeToUser(size);
        context.Note(NoteTopic.RareLosses, Invariant($"A few calls are worse than the rest by about {shown:G2}, and ")
            + "their chance depends on the variables. The search weighed them by a rough model of that chance. "
            + "The value and its error may miss them; averaging more scenarios in each call would be surer.");
    }
}
