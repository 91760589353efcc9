using Glissade.Methods.Fronts;
using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Fronts;

/// <summary>
/// Plans the search for a front. After some random points a model fills it in. If values are exact, descents of the
/// usual searchers pin its ends, try other starts, and do what such a model cannot.
/// </summary>
internal sealed class FrontSearch(Leg leg, Method method)
{
    // Descents begin after so many calls a variable, and get the first share of all. If the model cannot do the job
    // they begin at once, and get the second.
    private const int CallsBeforeDescents = 40;
    private const double DescentShare = 0.15, LeadingShare = 0.8;

    // So many steps in a row that find nothing new to call show that nothing is left.
    private const int MostIdleSteps = 40;

    // A first design has so many points for each variable, and two more. They go this share of the way to random
    // points. Noise takes more and wider ones.
    private static readonly (double Points, double Reach) ExactDesign = (0.5, 0.5), NoisyDesign = (1.5, 0.7);
    private const int SparePoints = 2, MostDraws = 100;

    private readonly SolverContext context = leg.Context;

    /// <summary>Null if values are exact.</summary>
    public NoisyFill? Noisy { get; } = leg.Noise.IsExact ? null : new(leg);

    public IEnumerable<Probes> Steps() => Noisy is null
        ? leg.Through(Reporting, Exactly)
        : Noisy.Call(Design(NoisyDesign, Noisy.Features)).Concat(
            leg.Overlap(Enumerable.InfiniteSequence(0L, 1).SelectMany(_ => Noisy.Step()), Noisy.Step));

    private IEnumerable<Probes> Exactly(Leg own)
    {
        var (fill, points) = (new ExactFill(own), new Points(leg.Domain.Dimension));
        Design(ExactDesign, fill.Features).ForEach(point => points.Add(point, seed: 0));
        var steps = own.Overlap(Alternate(own, fill), fill.Step);
        return points.Count > 0 ? steps.Prepend(points) : steps;
    }

    private IEnumerable<Probes> Alternate(Leg own, ExactFill fill)
    {
        var (descents, variables) = (new ScalarizedDescents(own, method, fill), fill.Features.Count);
        var (first, share) = !descents.ArePossible ? (0, 0)
            : fill.CanClimb ? (CallsBeforeDescents * variables, DescentShare)
            : (0, LeadingShare);
        for (var (idle, descended) = (0, 0L); idle < MostIdleSteps;)
        {
            var before = context.Evaluations;
            var isDue = before > first && descended < share * before;
            foreach (var probes in isDue ? descents.Next() : fill.Step())
                yield return probes;
            descended += isDue ? Math.Max(context.Evaluations - before, variables) : 0;
            idle = context.Evaluations > before ? 0 : idle + 1;
        }
    }

    private List<double[]> Design((double Points, double Reach) design, Features features)
    {
        List<double[]> points = [];
        var count = Math.Min((int)(design.Points * features.Count) + SparePoints, leg.Remaining);
        var moves = new HillClimb(leg, features, known: null);
        for (var k = 0; points.Count < count && k < MostDraws; k++)
        {
            var (drawn, point) = (moves.Draw(leg.Start, leg.Random[-7][k]), new double[leg.Start.Length]);
            Vec.Blend(leg.Start, drawn, design.Reach, point);
            if (leg.Region.TryMeetRules(leg.Domain.Snap(point, drawn)))
                points.Add(point);
        }
        return points;
    }

    /// <summary>Keeps the run's answer at the balanced member.</summary>
    private IEnumerable<Probes> Reporting(IEnumerable<Probes> steps)
    {
        void Report()
        {
            if (context.Ledger.Archive is { Members: [_, ..] members } archive)
                context.Incumbent.Consider(archive.Scale.Balanced(members).Call);
            leg.Advance(context.Incumbent.Point, context.Incumbent.Value, isCalled: true);
        }
        Report();
        foreach (var probes in steps)
        {
            yield return probes;
            Report();
        }
    }
}
