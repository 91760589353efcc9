using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>What explains an answer, by a local fit of each response to the calls that were made anyway.</summary>
internal sealed class Inference
{
    // A line is read at distances that grow by this factor, from this share of its length.
    private const double Growth = 1.4, FirstShare = 1e-6;

    // A fit is believed so many times as far as some call has moved the variable.
    private const double Extrapolation = 2;

    // A variable has no importance unless its size is so many times its error.
    private const double Clearance = 2;

    // No noisy answer is quite an optimum. Its slopes along the limits are mostly noise, which the draws have already.
    private const double NoisyShareUnexplained = 0.2;

    // A slice shows so many calls, and is wide enough for the first share of all. Its band leaves out the second share
    // of the draws on each side.
    private const int CallsShown = 30;
    private const double ShareShown = 0.3, BandTail = 0.05;

    private readonly Vicinity vicinity;
    private readonly Answer answer;
    private readonly Design design;
    private readonly LocalFit[] fits;
    private readonly Standard standard;
    private readonly Doubt unclear;

    // For each response and draw, by how much it may rise.
    private readonly double[][] allowances;

    private Inference(Vicinity vicinity, Answer answer, Design design, LocalFit[] fits, RandomKey random)
    {
        (this.vicinity, this.answer, this.design, this.fits) = (vicinity, answer, design, fits);
        (standard, unclear) = Context.Noise.IsExact ? (Standard.Exact, Doubt.FewCalls) : (Standard.Noisy, Doubt.Noise);
        double[] Drawn((double Mean, double Error) allowance, int response)
        {
            var normals = new double[LocalFit.Draws];
            random[response].FillGaussian(normals);
            return Array.ConvertAll(normals, normal => Math.Max(allowance.Mean + normal * allowance.Error, 0));
        }
        allowances = [.. answer.Allowances.Select(Drawn)];
    }

    private SolverContext Context => vicinity.Context;

    private LocalFit Value => fits[0];

    /// <summary>Exact calls show how badly a kink is fitted. Noisy ones show only that there is one.</summary>
    private bool HidesKink => !design.IsExact && Value.HasKink;

    /// <param name="vicinity">The answer's.</param>
    /// <param name="answer">Its figures.</param>
    /// <param name="calls">All that have its choices, failures included.</param>
    public static Findings From(Vicinity vicinity, Answer answer, IEnumerable<Call> calls)
    {
        var (isLarge, hasGain) = (Design.IsTooLarge(vicinity), answer.Allowances[0].Mean > 0);
        Call[] all = isLarge ? [] : [.. calls];
        var inference = Fit(vicinity, answer, all);
        var isBesideFailures = inference is not null && FailingEdge.IsNear(vicinity, all);
        var doubt = isLarge ? Doubt.TooLargeToFit : isBesideFailures ? Doubt.Failing : Doubt.FewCalls;
        var findings = new Findings
        {
            Importance = inference?.Importances() ?? doubt,
            Prices = (isBesideFailures ? null : inference?.Prices())
                ?? [.. answer.Limits.All.Select(
                    limit => (limit, (Figure<double>)(limit.IsKept ? Doubt.Equality : doubt)))],
        };
        foreach (var (variable, sides) in vicinity.Variables.Zip(vicinity.Lines))
        {
            var (range, slice) = inference?.Along(sides) ?? (doubt, null);
            findings.Ranges[variable] = !hasGain ? Doubt.NoGain : isBesideFailures ? doubt : range;
            if (slice is not null)
                findings.Slices[variable] = slice;
        }
        return findings;
    }

    /// <summary>Null if the calls are too few.</summary>
    private static Inference? Fit(Vicinity vicinity, Answer answer, Call[] calls)
    {
        if (Design.Of(vicinity, calls, answer.Value) is not { } design)
            return null;
        var random = vicinity.Context.Stream(RandomStream.Explanation);
        var responses = Array.ConvertAll(design.Calls, call => vicinity.Responses(call.Value, call.Outputs));
        LocalFit? Of(int r) => LocalFit.Of(design, Array.ConvertAll(responses, each => each[r]), random[0][r]);
        LocalFit[] fits = [.. responses[0].Select((_, r) => Of(r)).TakeWhile(fit => fit is not null)!];
        return fits.Length < responses[0].Length ? null : new(vicinity, answer, design, fits, random[1]);
    }

    private Figure<Dictionary<int, double>> Importances()
    {
        if (Importance.Around(vicinity) is not { } importance)
            return Doubt.Cramped;
        if (HidesKink || importance.Lines.Any(sides => sides.Max(line => line.Reach) > Known(sides[0])))
            return unclear;
        var level = Value.At(importance.From);
        var changes = importance.Lines.SelectMany(sides => sides)
            .ToDictionary(line => line, line => SlopePair.Minus(Value.At(line.At(line.Reach)), level));
        var means = changes.ToDictionary(each => each.Key, each => each.Value.Average());
        var errors = importance.Sizes(
            line => Vec.Norm([.. changes[line].Select(each => each - means[line])]) / Math.Sqrt(LocalFit.Draws));
        double[] sizes = [.. importance.Sizes(line => means[line]).Zip(errors, (size, error) =>
            size > Clearance * error ? size * Math.Sqrt(1 - Math.Pow(error / size, 2)) : 0)];
        double[]?[] draws =
            [.. Enumerable.Range(0, LocalFit.Draws)
                .Select(k => Importance.Shares(importance.Sizes(line => changes[line][k])))];
        return Importance.Shares(sizes) is { } shares && standard.Accepts(shares, draws)
            ? vicinity.Variables.Zip(shares).ToDictionary()
            : unclear;
    }

    /// <summary>Of a variable, given its lines.</summary>
    private (Figure<(double Low, double High)> Range, Slice? Slice) Along(Line[] sides)
    {
        var (down, up, known) = (sides[0], sides[1], Known(sides[0]));
        var ends = answer.Allowances[0].Mean > 0 ? standard.Ends(sides, [.. Ends(down).Zip(Ends(up))]) : null;
        var farther = ends is var (low, high) ? Math.Max(low, high) : 0;
        var range = ends is not { } found || HidesKink ? unclear
            : farther > known ? unclear
            : Standard.Range(down, found.Low, up, found.High);
        return (range, known > 0 ? SliceOf(sides, farther, known) : null);
    }

    private List<(BindingLimit Limit, Figure<double> Price)> Prices()
    {
        var draws = new FittedMultipliers(vicinity, answer, fits).Draws;
        double Error(Multipliers draw) => design.IsExact || Array.Exists(fits, fit => fit.HasKink)
            ? draw.Unexplained + draw.Bend
            : NoisyShareUnexplained * draw.Unexplained;
        return
        [
            .. answer.Limits.All.Select((limit, j) => standard.Price(
                limit, Array.TrueForAll(draws, draw => draw.Tied.Contains(j)),
                Array.ConvertAll(draws, draw => (draw.Values[j], draw.Doubt(j, Error(draw)))), unclear,
                Context.Values)),
        ];
    }

    /// <summary>How far the fit is believed along a variable.</summary>
    private double Known(Line line) =>
        Extrapolation * design.Calls.Max(call => Math.Abs(call.Point[line.Variable] - vicinity.Center[line.Variable]));

    /// <summary>For each draw, where the line first uses up an allowance.</summary>
    private double[] Ends(Line line)
    {
        double[] ends = [.. Enumerable.Repeat(double.NaN, LocalFit.Draws)], used = new double[LocalFit.Draws];
        for (var inside = 0.0; inside < line.Length && Array.Exists(ends, double.IsNaN);)
        {
            var wanted = Math.Max(Growth * inside, FirstShare * line.Length);
            var distance = Math.Min(Math.Max(line.Floor(wanted), line.Next(inside)), line.Length);
            var changes = Array.ConvertAll(fits, fit => fit.At(line.Beyond(distance)));
            for (var k = 0; k < ends.Length; k++)
            {
                var use = 0.0;
                for (var r = 0; r < fits.Length; r++)
                    use = changes[r][k] > 0 ? Math.Max(use, changes[r][k] / allowances[r][k]) : use;
                if (use > 1 && double.IsNaN(ends[k]))
                    ends[k] = line.Floor(double.Lerp(inside, distance, (1 - used[k]) / (use - used[k])));
                used[k] = use;
            }
            inside = distance;
        }
        return Array.ConvertAll(ends, end => double.IsNaN(end) ? line.Length : end);
    }

    private Slice SliceOf(Line[] sides, double end, double known)
    {
        var variable = sides[0].Variable;
        var along = Array.ConvertAll(design.Calls, call => call.Point[variable] - vicinity.Center[variable]);
        var moves = along.Select(Math.Abs).Where(move => move > 0);
        var places = Slice.Places(sides, end, _ => known, least: Statistics.Quantile(moves, ShareShown));
        var draws = Array.ConvertAll(places, place => Value.At(place.Line.Beyond(place.Distance)));
        double ToUser(double rise) => Context.Values.ToUser(answer.Value + rise);
        double[] Quantiles(double share) =>
            Array.ConvertAll(draws, each => Statistics.Quantile(each.Select(ToUser), share));

        Line Side(int call) => sides[along[call] < 0 ? 0 : 1];
        double[] Foot(int call) => Side(call).Beyond(Math.Abs(along[call]));
        var own = Array.IndexOf(vicinity.Variables, variable);

        // A call that the fit cannot account for would be drawn at a value that means nothing.
        var height = draws.Max(each => Math.Abs(Statistics.Median(each)));
        int[] near =
        [
            .. Enumerable.Range(0, along.Length)
                .Where(call =>
                    along[call] != 0 && along[call] >= -places[0].Distance && along[call] <= places[^1].Distance)
                .OrderBy(call => design.Distances[call] / Math.Abs(design.Offsets[call][own]))
                .Where(call => !design.IsExact || Value.MisfitAt(design.Offsets[call]) <= height).Take(CallsShown),
        ];
        return new(
            variable, [.. places.Select(place => place.Line.ValueAt(place.Distance))], Quantiles(0.5),
            Array.ConvertAll(near, call => Side(call).ValueAt(Math.Abs(along[call]))),
            Array.ConvertAll(near, call => ToUser(Value.Mean(Foot(call)) + Value.Residual(call))),
            Quantiles(BandTail), Quantiles(1 - BandTail));
    }

    /// <summary>What was measured at the answer.</summary>
    /// <param name="Value">Smaller is better.</param>
    /// <param name="Allowances">What may be lost, and then the slack of each limit, with their standard errors.</param>
    /// <param name="Limits">Those that it rests on.</param>
    internal sealed record Answer(double Value, (double Mean, double Error)[] Allowances, ActiveLimits Limits);
}
