using Glissade.Numerics;
using Glissade.Solving;
using Glissade.Solving.Scheduling;

namespace Glissade.Explaining;

/// <summary>
/// Measures what explains an exact answer, with calls that its search has left over: two a variable for importance, two
/// more for prices if any limit is active, and about three for the ranges. It assumes nothing of the objective's shape.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="center">Its best call.</param>
/// <param name="kept">The calls to leave.</param>
internal sealed class Survey(SolverContext context, Call center, int kept)
{
    // The steps for slopes, as shares of the reach: for values with all their digits, and then for rounded ones.
    private const double FineStep = 1.1e-4, CoarseStep = 0.029;

    private const int MostRounds = 12;

    // What a call beside the answer may gain, as a share of what may be lost, before the figures are of another point.
    private const double NotableGain = 0.05;

    private readonly Dictionary<Line, double[]> reached = [];
    private readonly Findings findings = new();

    // The latest calls' responses, and their changes from the answer.
    private double[][] responses = [], changes = [];

    private Vicinity Vicinity => field ??= new(context, center.Point);

    private double[] AtCenter => field ??= Vicinity.Responses(center.Value, center.Outputs);

    private double Loss => Standard.LossShare * (context.StartValue - center.Value);

    /// <summary>Null if the answer has since become another.</summary>
    public Findings? FindingsAt(double value) =>
        center.Value - value <= NotableGain * Math.Max(Loss, 0) ? findings : null;

    public IEnumerable<Probes> Steps() => CanPayFor(context.Domain.AffineDimension)
        ? MeasureImportance().Concat(MeasurePrices()).Concat(MeasureRanges())
        : [];

    private bool CanPayFor(int calls) => calls <= context.Budget - context.Evaluations - kept;

    private IEnumerable<Probes> MeasureImportance()
    {
        var importance = Importance.Around(Vicinity);
        Line[] lines = [.. Vicinity.Lines.Concat(importance?.Lines ?? []).SelectMany(sides => sides)
            .Where(line => line.Reach > 0).Distinct()];
        double[][] inner = importance is { From: var from } && from != center.Point ? [from] : [];
        foreach (var probes in Measure([.. lines.Select(line => line.At(line.Reach)), .. inner]))
            yield return probes;
        foreach (var (line, change) in lines.Zip(changes))
            reached[line] = change;
        if (reached.Count < lines.Length)
            yield break;
        var level = inner is [] ? 0 : changes[^1][0];
        var sizes = importance?.Sizes(line => reached[line][0] - level);
        findings.Importance = sizes is null || !Numbers.AreFinite(sizes) ? Doubt.Cramped
            : Importance.Shares(sizes) is { } shares ? Vicinity.Variables.Zip(shares).ToDictionary()
            : Doubt.Level;
    }

    private IEnumerable<Probes> MeasurePrices()
    {
        if (findings.Importance.Doubt == Doubt.FewCalls)
            yield break;
        double Largest(IEnumerable<double[]> some, int response) =>
            some.Select(change => Math.Abs(change[response])).Where(double.IsFinite).DefaultIfEmpty().Max();
        var near = ActiveLimits.NearnessFor(Vicinity) / Vicinity.ReachShare;
        var limits = new ActiveLimits(Vicinity, Enumerable.Range(0, context.Criterion.LimitCount)
            .Where(j => context.Criterion.Excess(j, center.Outputs) is var excess
                && (context.Criterion.IsEquality(j)
                    || excess + context.Criterion.SizeOf(j, near * Largest(reached.Values, 1 + j)) >= 0))
            .OrderBy(j => -AtCenter[1 + j]));

        // A steep variable gets a shorter step, so that its bend does not hide the slopes of others.
        double[] rises = Array.ConvertAll(
            Vicinity.Lines, sides => Largest(sides.Where(reached.ContainsKey).Select(line => reached[line]), 0));
        var usual = Statistics.LowMedian(rises.Where(rise => rise > 0).DefaultIfEmpty(1));
        double[] reaches = [.. Vicinity.Lines.Zip(
            rises, (sides, rise) => sides[0].FullReach * Math.Min(Math.Sqrt(usual / rise), 1))];
        foreach (var share in (double[])[FineStep, CoarseStep])
        {
            var pairs = SlopePair.Around(Vicinity, limits, Vec.Scaled(reaches, share));
            foreach (var probes in Measure([.. pairs.SelectMany(pair => (double[][])[pair.First, pair.Second])]))
                yield return probes;
            if (changes.Length < 2 * pairs.Count || !TryPrice(limits, pairs))
                yield break;
        }
    }

    /// <summary>Returns whether the rounding of the values has left any price in doubt.</summary>
    private bool TryPrice(ActiveLimits limits, List<SlopePair> pairs)
    {
        var known = limits.Known(center.Point);
        double[] Row(double[] point, int call) =>
            limits.Row(SlopePair.Minus(limits.Known(point), known), changes[call]);
        var rows = pairs.Select((pair, k) => pair.Read(Row(pair.First, 2 * k), Row(pair.Second, 2 * k + 1))).ToList();
        var hasFailed = rows.RemoveAll(row => !Numbers.AreFinite(row.Slope)) > 0;
        var solved = new Multipliers(rows, limits.All.Length);
        var quanta = limits.Row(new double[known.Length], [.. AtCenter.Select((_, r) => Quantum(r))]);
        quanta[0] = context.Values.SizeFromUser(quanta[0]);
        var rounding = quanta.Zip(solved.Weights, (quantum, weight) => quantum * Math.Abs(weight)).Sum();

        // Where calls fail beside the answer, a limit that nobody has stated may hold it too.
        var error = hasFailed ? double.PositiveInfinity : solved.Unexplained + solved.Bend + rounding;
        findings.Prices =
        [
            .. limits.All.Select((limit, j) => Standard.Exact.Price(
                limit, solved.Tied.Contains(j), [(solved.Values[j], solved.Doubt(j, error))], Doubt.NotSmooth,
                context.Values)),
        ];
        return Significance.Clear * rounding > error && findings.Prices.Index().Any(
            each => each.Item.Price.Doubt == Doubt.NotSmooth && solved.Doubt(each.Index, rounding) > 0
                && rounding > NoiseModel.SummationError * Math.Abs(center.Value));
    }

    /// <summary>The last digit that the latest calls use in a response.</summary>
    private double Quantum(int response)
    {
        var own = response == 0 ? Response.Value : context.Criterion.ResponseOf(response - 1);
        double[] values = [.. responses.Select(each => each[own.Index]).Where(double.IsNormal)];
        return values is [] ? 0 : Math.Max(values.Min(Digits.LastDecimalPlace), values.Min(Digits.LastBinaryPlace));
    }

    private IEnumerable<Probes> MeasureRanges()
    {
        double[] allowances = [Math.Max(Loss, 0), .. AtCenter[1..].Select(miss => Math.Max(-miss, 0))];
        var brackets = Array.ConvertAll(
            Vicinity.Lines, sides => Array.ConvertAll(sides, line => new Bracket(line, allowances)));
        foreach (var bracket in brackets.SelectMany(sides => sides).Where(each => reached.ContainsKey(each.Line)))
            bracket.Add(bracket.Line.Reach, reached[bracket.Line]);
        for (var round = 0; round < MostRounds && Loss > 0; round++)
        {
            var open = brackets.SelectMany(sides => sides.Zip(sides.Reverse()))
                .Where(each => each.First.End(each.Second) is null)
                .Select(each => (Bracket: each.First, Distance: each.First.Next(each.Second)))
                .TakeWhile((_, k) => CanPayFor(k + 1)).ToList();
            foreach (var probes in Measure([.. open.Select(each => each.Bracket.Line.At(each.Distance))]))
                yield return probes;
            foreach (var ((bracket, distance), change) in open.Zip(changes))
                bracket.Add(distance, change);
        }
        Array.ForEach(brackets, sides => Conclude(sides[0], sides[1]));
        findings.IsComplete = findings.Prices is not null && findings.Ranges.Count == brackets.Length;
    }

    private void Conclude(Bracket down, Bracket up)
    {
        var (variable, ends) = (down.Line.Variable, Loss > 0 ? (down.End(up), up.End(down)) : default);
        if (!(Loss > 0))
            findings.Ranges[variable] = Doubt.NoGain;
        else if (ends is ({ } low, { } high))
            findings.Ranges[variable] = Standard.Range(down.Line, low, up.Line, high);
        if (!down.Calls.Concat(up.Calls).Any())
            return;
        Bracket Of(Line line) => line == down.Line ? down : up;
        double Value(double rise) => context.Values.ToUser(center.Value + rise);
        var places = Slice.Places(
            [down.Line, up.Line], Math.Max(ends.Item1 ?? 0, ends.Item2 ?? 0),
            line => Of(line).Calls.LastOrDefault().Distance);
        var calls = places.GroupBy(place => place.Line, place => place.Distance).SelectMany(side => Of(side.Key).Calls
            .Where(call => call.Distance <= side.Max() * (1 + Numbers.Epsilon))
            .Select(call => (X: side.Key.ValueAt(call.Distance), Value: Value(call.Rise)))).ToList();
        findings.Slices[variable] = new(
            variable, [.. places.Select(place => place.Line.ValueAt(place.Distance))],
            [.. places.Select(place => Value(place.Distance > 0 ? Of(place.Line).RiseAt(place.Distance) : 0))],
            [.. calls.Select(call => call.X)], [.. calls.Select(call => call.Value)]);
    }

    /// <summary>Calls all the points or none. One that fails is called again, since that may be chance.</summary>
    private IEnumerable<Probes> Measure(double[][] points)
    {
        var made = new Call[CanPayFor(points.Length) ? points.Length : 0];
        for (var attempt = 0; attempt < Outcomes.MostFailures; attempt++)
        {
            int[] open = [.. Enumerable.Range(0, made.Length).Where(k => made[k] is null or { Value: double.NaN })];
            if (open.Length == 0 || !CanPayFor(open.Length))
                break;

            // They would push the calls that the run's claims rest on out of the ledger.
            var calls = new Points(center.Point.Length) { IsRepeat = attempt > 0, IsRecorded = false };
            var scenarios = context.Stream(RandomStream.Survey)[context.Evaluations];
            foreach (var k in open)
                calls.Add(Vicinity.Admitted(points[k]), context.Noise.IsDeclared ? 0 : scenarios[k].Seed);
            yield return calls;
            foreach (var (i, k) in open.Index())
                made[k] = calls.CallAt(i, points[k], seed: 0);
        }
        responses = Array.ConvertAll(made, double[] (call) => [context.Values.ToUser(call.Value), .. call.Outputs]);
        changes = Array.ConvertAll(
            made, call => SlopePair.Minus(Vicinity.Responses(call.Value, call.Outputs), AtCenter));
    }
}
