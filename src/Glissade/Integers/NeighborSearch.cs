using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Integers;

/// <summary>
/// A local search among whole points. It polls the neighbours of its centre, and adds up what each step changes to
/// choose the combinations that are worth a call. Under noise it works on the mean over a fixed list of scenarios, and
/// lengthens that list whenever it finds no better point (retrospective search: Wang, Pasupathy and Schmeiser, 2013).
/// </summary>
internal sealed class NeighborSearch
{
    /// <summary>The scenarios that it begins with under noise.</summary>
    public const int FirstScenarios = 3;

    // Under noise, the best few of a poll are called in so many times the scenarios, and must gain so many errors.
    private const int Finalists = 3, Confirmation = 3;
    private const double SignificantErrors = 1.5;

    // Pairs are formed among so many of the best steps, and tried so many at a time.
    private const int MostPairedMoves = 200, PairsPerBatch = 4;

    // Beyond a local optimum it tries so many points for each variable, or as many as it took to get there.
    private const int PatiencePerVariable = 40;

    private readonly Leg leg;
    private readonly SolverContext context;
    private readonly Lattice lattice;
    private readonly Comparer comparer;
    private readonly bool isExact;
    private int scenarios;
    private Move[] lastMoves = [];

    public NeighborSearch(Leg leg, Lattice lattice)
    {
        (this.leg, context, this.lattice) = (leg, leg.Context, lattice);
        (comparer, isExact) = (new(context, leg.Random), leg.Noise.IsExact);
        double[] start = [.. leg.Start];
        leg.Region.Snap(start);
        (Center, scenarios) = (comparer.At(start), isExact ? 1 : FirstScenarios);
    }

    public Candidate Center { get; private set; }

    private int FinalScenarios => isExact ? 1 : Confirmation * scenarios;

    /// <summary>The whole search. Under noise it never ends.</summary>
    public IEnumerable<Probes> Steps()
    {
        for (Candidate? from = null; !isExact || Center != from; scenarios *= isExact ? 1 : 2)
        {
            foreach (var probes in Descend())
                yield return probes;
            from = Center;
            if (isExact && IsStrictOptimum())
                leg.Optimum.Pass();
            foreach (var probes in isExact ? Escape() : [])
                yield return probes;
        }
    }

    /// <summary>Goes on until no step and no pair of steps is better.</summary>
    public IEnumerable<Probes> Descend()
    {
        for (Candidate? from = null; Center != from;)
        {
            from = Center;
            foreach (var probes in Iterate(from))
                yield return probes;
            leg.Advance(Center.Point, Estimate(Center)[0], isCalled: true);
        }
    }

    /// <summary>Whether the centre is the best call, and no plateau.</summary>
    private bool IsStrictOptimum()
    {
        var own = Rank(Estimate(Center));
        var others = Neighbors(Center.Point).Select(point => Rank(Estimate(comparer.At(point)))).ToList();
        return !context.Incumbent.Rank.Beats(own) && (others.Count == 0 || others.Exists(own.Beats));
    }

    private IEnumerable<Probes> Iterate(Candidate from)
    {
        var moves = lattice.Moves(from.Point);
        foreach (var probes in Try(from, moves.Select(move => new[] { move })))
            yield return probes;
        var here = Estimate(from);
        (Move Move, double[] To)[] steps =
            [.. moves.Select(move => (move, To: After(from, move))).OrderBy(step => Rank(step.To))];

        foreach (var probes in Try(from, Combinations(here, steps)))
            yield return probes;

        // A number at which the objective fails must not wall off those beyond it.
        var blocked = steps.Where(step => Center == from && double.IsNaN(step.To[0]));
        foreach (var probes in Try(from, blocked.Select(step => new[] { step.Move }), times: 2))
            yield return probes;
        var width = Math.Max(context.Width / scenarios ?? 0, PairsPerBatch);
        foreach (var pairs in (Center == from ? Pairs(here, steps) : []).Chunk(width).TakeWhile(_ => Center == from))
        {
            foreach (var probes in Try(from, pairs))
                yield return probes;
        }
        for (var (times, last) = (2.0, from); Center != last; times *= 2)
        {
            last = Center;
            foreach (var probes in Try(from, [lastMoves], times))
                yield return probes;
        }
    }

    /// <summary>All the steps that should help together, the better half of them, and so on.</summary>
    private IEnumerable<Move[]> Combinations(double[] here, (Move Move, double[] To)[] steps)
    {
        var (chosen, predicted) = (new List<Move>(), here);
        foreach (var (move, to) in steps.DistinctBy(step => step.Move.Variable))
        {
            if (Plus(predicted, to, here) is var next && Rank(next).Beats(Rank(predicted)))
                (chosen, predicted) = ([.. chosen, move], next);
        }
        for (var count = chosen.Count; count > 1; count /= 2)
            yield return [.. chosen.Take(count)];
    }

    /// <summary>
    /// The likeliest first. Under noise calls are dear, so it takes no more pairs than there are steps.
    /// </summary>
    private IEnumerable<Move[]> Pairs(double[] here, (Move Move, double[] To)[] steps)
    {
        var best = steps.Take(MostPairedMoves).ToList();
        var pairs =
            from a in best.Index()
            from b in best.Skip(a.Index + 1)
            where a.Item.Move.Variable != b.Move.Variable
            let rank = Rank(Plus(a.Item.To, b.To, here))
            let isExchange = a.Item.Move.Partner != Move.Alone && a.Item.Move.Step != b.Move.Step
            where isExact || isExchange || rank.Beats(Rank(here))
            orderby rank
            select new[] { a.Item.Move, b.Move };
        return isExact ? pairs : pairs.Take(steps.Length);
    }

    /// <summary>Polls around ever worse points, the best first, to cross a plateau or go round a limit.</summary>
    private IEnumerable<Probes> Escape()
    {
        var (from, frontier, seen) = (Center, new PriorityQueue<Candidate, Rank>(), new HashSet<Candidate> { Center });
        var patience = Math.Max(PatiencePerVariable * lattice.Variables.Length, context.Evaluations);
        frontier.Enqueue(from, default);
        while (Center == from && seen.Count <= patience && frontier.TryDequeue(out var next, out _))
        {
            foreach (var probes in Try(next, lattice.Moves(next.Point).Select(move => new[] { move })))
                yield return probes;
            foreach (var neighbor in Neighbors(next.Point).Select(point => comparer.At(point)).Where(seen.Add))
                frontier.Enqueue(neighbor, Rank(Estimate(neighbor)));
        }
    }

    /// <summary>
    /// Calls the points that some lists of moves lead to, and makes the best the centre if it is better.
    /// </summary>
    private IEnumerable<Probes> Try(Candidate from, IEnumerable<Move[]> lists, double times = 1)
    {
        var canGiveUp = Center.Scenarios > 0 && Rank(Estimate(Center, Center.Scenarios)).IsFeasible;
        (Move[] Moves, Candidate To)[] trials =
        [
            .. lists.Select(moves => (moves, To: At(from, moves, times)!))
                .Where(trial => trial.To is not null && !(canGiveUp && trial.To.IsHopelessBeside(Center))),
        ];
        foreach (var probes in comparer.Measure(scenarios, trials.Select(trial => trial.To).Prepend(Center)))
            yield return probes;
        var better = trials.Where(trial => Rank(Estimate(trial.To)).Beats(Rank(Estimate(Center))));
        foreach (var (moves, to) in better.OrderBy(trial => Rank(Estimate(trial.To))).Take(Finalists))
        {
            foreach (var probes in comparer.Measure(FinalScenarios, Center, to))
                yield return probes;
            if (!IsConfirmed(to))
                continue;
            (Center, lastMoves) = (to, moves);
            leg.Advance(to.Point, to.Mean().Mean, isCalled: true);
            yield break;
        }
    }

    private bool IsConfirmed(Candidate rival)
    {
        var (own, theirs) = (Rank(Estimate(Center, FinalScenarios)), Rank(Estimate(rival, FinalScenarios)));
        return theirs.Beats(own) && (!own.IsFeasible || isExact || rival.IsLowerThan(Center, SignificantErrors));
    }

    private Candidate? At(Candidate from, Move[] moves, double times = 1) =>
        leg.Region.Apply(from.Point, moves, times) is { } point ? comparer.At(point) : null;

    private IEnumerable<double[]> Neighbors(double[] point) =>
        lattice.Moves(point).Select(move => leg.Region.Apply(point, [move])).OfType<double[]>();

    /// <summary>The estimate after a step. One that a rule blocks is taken to undo the opposite one.</summary>
    private double[] After(Candidate from, Move move) =>
        At(from, [move]) is { } to ? Estimate(to)
        : At(from, [move with { Step = -move.Step }]) is { Scenarios: > 0 } back
            ? Plus(Estimate(from), Estimate(from), Estimate(back))
            : Estimate(from);

    /// <summary>The mean responses, with the margin to each limit that the final scenarios would leave.</summary>
    private double[] Estimate(Candidate candidate, int? count = null)
    {
        var (taken, values) = (count ?? scenarios, candidate.Mean(0, count ?? scenarios));
        var excesses = Enumerable.Range(1, context.Criterion.LimitCount).Select(k => candidate.Mean(k, taken));
        // A point that fails more often than not is no answer.
        return
        [
            2 * values.Count >= Math.Min(taken, candidate.Scenarios) ? values.Mean : double.NaN,
            .. excesses.Select(each => each.Mean + Significance.Likely * Math.Sqrt(each.Variance / FinalScenarios)),
        ];
    }

    /// <summary>What some responses would be after the change from others to a third set, if changes add up.</summary>
    private static double[] Plus(double[] responses, double[] to, double[] from) =>
        [.. responses.Select((response, k) => response + to[k] - from[k])];

    private Rank Rank(double[] responses) => context.Criterion.RankOf(responses);
}
