using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;
using Glissade.Tests.Sets;
using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>A problem that draws every feature independently of the others.</summary>
internal sealed class RandomProblem
{
    private readonly Random random;
    private readonly double[] optimum, widths, cut;
    private readonly (double[] Normal, double Factor)[] outputs;
    private readonly string shape, outputShape, noise, failures;
    private readonly double factor;
    private int residuals;

    public RandomProblem(int draw)
    {
        random = new(draw);
        var (method, n) = (Pick("auto", "auto", "auto", "trust-region", "bundle", "adaptive"), Pick(1, 2, 3, 4, 5, 14));
        (Set, var options) = DrawSet(n, Trial.Options(method, budget: Pick(random.Next(1, 40), random.Next(40, 400))));
        (Set, options) = WithChoices(Set, options);
        var domain = new Domain(Set, options with { Start = options.Start ?? new double[Set.Dimension] });
        double[] Inside()
        {
            var point = domain.RandomPoint(domain.Center, random.NextDouble(), new(random.Next()));
            domain.Lattice?.Round(point);
            domain.Choices.Draw(point, new(random.Next()));
            domain.ToUser(point, holdBounds: true);
            return point;
        }

        (optimum, cut) = (Inside(), random.Vector(Set.Dimension, -1, 1));
        widths = [.. optimum.Zip(Inside(), (a, b) => Abs(a - b) + 0.1 * Abs(a) + 1e-3)];
        shape = Pick("bowl", "kinks", "ripples", "steps", Pick("plateau", "overflow", "underflow", "wild"));
        (noise, outputShape) =
            (Pick("", "", "seeded", "independent", "losses"), Pick("", "", Pick("binary", "overflow")));
        (failures, factor) = (Pick("", "", "chance", "region", "huge"), Pick(1, -1) * Magnitude());
        outputs = Seeds.Sample(_ => (random.Vector(Set.Dimension, -1, 1), Magnitude()), count: Pick(0, 0, 1, 3));
        var (isAsynchronous, allowed) = (random.Next(4) == 0, Inside());
        Options = options with
        {
            Seed = draw,
            Goal = factor < 0 ? Goal.Maximize : Goal.Minimize,
            Start = options.Start ?? Pick(null, Inside(), allowed),
            Outputs = [.. outputs.Select((output, j) => DrawLimit($"g{j}", output.Factor))],
            Earlier = Seeds.Sample(i => Earlier(Inside(), i), count: Pick(0, 0, random.Next(1, 40))),
            BatchWidth = Pick<int?>(null, null, 2, 16),
            Asynchronous = isAsynchronous,
            Workers = isAsynchronous ? Pick(1, 3, 16) : 1,
            Target = Pick<double?>(null, null, null, 0.1 * factor),
            Rules = Seeds.Sample(j => DrawRule($"r{j}", allowed), count: Pick(0, 0, 0, 0, 1, 3)),
        };
        // The rules may leave too little to be found, and the user is then asked for a start.
        if (Record.Exception(() => new SolverContext(Set, Options)) is ArgumentException { ParamName: "Rules" })
            Options = Options with { Start = allowed };
        if (options.Method.ModelsResiduals && factor > 0 && random.Next(3) > 0)
            Options = AsFit(Options);
        if (outputs.Length > 0 && random.Next(4) == 0)
            Options = Options with { Target = null, Outputs = [.. Options.Outputs.Select(WithGoal)] };
    }

    public ConvexSet Set { get; }

    public OptimizerOptions Options { get; }

    /// <summary>The value and then the outputs.</summary>
    /// <param name="x">The point.</param>
    /// <param name="seed">The scenario.</param>
    /// <param name="number">The count of earlier calls, which is all that independent noise depends on.</param>
    public double[] Call(double[] x, int seed, int number)
    {
        double[] z = [.. x.Select((entry, i) => (entry - optimum[i]) / widths[i])];
        var (own, shared) = (new RandomKey(Options?.Seed ?? 0)[number], new RandomKey(seed));
        double Noise(int k) =>
            noise switch { "" => 0, "seeded" => shared[k].Uniform - 0.5, _ => own[k].Uniform - 0.5 } / 5;
        var value = Noise(0) + z.Sum(t => shape switch
        {
            "bowl" => t * t,
            "kinks" => Abs(t),
            "ripples" => t * t + 1 - Cos(5 * t),
            "plateau" => Min(t * t, 0.01),
            "overflow" => Exp(400 * t) - t,
            "underflow" => Pow(t, 200),
            "wild" => Sin(1e6 * t) * Pow(10, 308 * Sin(1e3 * t)),
            _ => Abs(Round(4 * t)),
        });
        value += noise == "losses" && shared[-1].Uniform < 0.3 * Exp(-Vec.Norm(z)) ? 100 : 0;
        var isCutOff = Vec.Dot(cut, z) > 0.3;
        return
        [
            (failures == "chance" && own[-1].Uniform < 0.1) || (failures == "region" && isCutOff) ? double.NaN
            : factor * (failures == "huge" && isCutOff ? 1e12 : value),
            .. outputs.Select(
                (each, j) => each.Factor * Shaped(Vec.Dot(each.Normal, z) + j * z[0] * z[0] + Noise(j + 1))),
        ];
    }

    /// <summary>Residuals that have the value's faults, leave a variable idle or not, and may be too few.</summary>
    public double[] Residuals(double[] x, double value) =>
    [
        .. Enumerable.Range(0, residuals)
            .Select(j => j % 3 == 0 ? value : factor * (x[j % x.Length] - optimum[j % x.Length] + 0.1 * Sin(j))),
    ];

    private OptimizerOptions AsFit(OptimizerOptions options)
    {
        residuals = Pick(1, 3, 3 * Set.Dimension + 2);
        var isObserved = residuals > Set.Dimension + 1 && Pick(false, true);
        EarlierCall WithResiduals(EarlierCall call) => new(call.X, double.NaN)
        {
            Outputs = call.Outputs,
            Residuals = Residuals([.. call.X], call.Value),
            Seed = call.Seed,
        };
        return options with
        {
            Fit = new()
            {
                Loss = Pick(Loss.Squared, Pick(Loss.Absolute, Loss.Largest)),
                Observed = isObserved ? [.. Model.Repeat(0, residuals - 1), double.NaN] : null,
                Errors = Pick(null, Model.Repeat(Pick(1, factor), residuals)),
            },
            Earlier = [.. options.Earlier.Select(WithResiduals)],
        };
    }

    private Output WithGoal(Output output) => Pick(
        output, new(output.Name) { Goal = Goal.Minimize }, new(output.Name) { Goal = Goal.Maximize },
        new(output.Name) { Goal = Goal.Minimize, AtLeast = output.AtLeast, AtMost = output.AtMost });

    private double Shaped(double output) => outputShape switch
    {
        "binary" => output > 0 ? 1 : 0,
        "overflow" => Sinh(300 * output),
        _ => output,
    };

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private double Magnitude() => Pick(1, Pow(10, random.Next(-200, 201)));

    /// <summary>One that never binds, binds, lies beyond reach, is an equality, or has a tolerance.</summary>
    private Output DrawLimit(string name, double unit) => Pick<Output>(
        new(name) { AtMost = 1e6 * unit }, new(name) { AtMost = -0.2 * unit }, new(name) { AtLeast = 0 },
        new(name) { AtMost = -1e6 * unit }, new(name) { AtLeast = 0.1 * unit, AtMost = 0.1 * unit },
        new(name) { AtLeast = Pick<double?>(null, 0.1 * unit), AtMost = 0.1 * unit, Tolerance = 0.05 * unit });

    /// <summary>A plane, a ball, its outside, an equality, a kink, a condition, or one with no value.</summary>
    private Rule DrawRule(string name, double[] allowed)
    {
        var (normal, unit) = (random.Vector(Set.Dimension, -1, 1), Pick(1, 1e-6, 1e9));
        double[] Offset(ReadOnlySpan<double> x) =>
            [.. x.ToArray().Select((entry, i) => (entry - allowed[i]) / widths[i])];
        return Pick(
            new(name, x => unit * Vec.Dot(normal, Offset(x))) { AtMost = 0.3 * unit },
            new(name, x => unit * Vec.Dot(Offset(x), Offset(x))) { AtMost = 2 * unit },
            new(name, x => Vec.Distance(Offset(x), normal)) { AtLeast = 0.7 * Vec.Norm(normal) },
            new(name, x => Vec.Dot(normal, Offset(x)) + 0.1 * Pow(Offset(x)[0], 2)) { AtLeast = 0, AtMost = 0 },
            new(name, x => Offset(x).Max()) { AtMost = 0.5 },
            Rule.That(name, x => Vec.Dot(normal, Offset(x)) < 0.5),
            new(name, x => Log(1 + Vec.Dot(normal, Offset(x)))) { AtMost = 0.5 });
    }

    private (ConvexSet, OptimizerOptions) WithChoices(ConvexSet set, OptimizerOptions options)
    {
        var lasts = Seeds.Sample(_ => (double)Pick(0, 1, 2, 6), count: Pick(0, 0, 1, 3));
        if (lasts.Length == 0)
            return (set, options);
        var (codes, bare) =
            (new Box(new double[lasts.Length], lasts), Trial.Options(options.Method.Name, options.Budget));
        return random.Next(6) == 0 && lasts.Sum() > 0
            ? (codes, bare with { ChoiceVariables = Model.All(lasts.Length) })
            : (new ProductSet(set, codes), options with
            {
                ChoiceVariables = [.. Enumerable.Range(set.Dimension, lasts.Length)],
                Start = options.Start is { } start ? [.. start, .. lasts] : null,
            });
    }

    private EarlierCall Earlier(double[] x, int index)
    {
        var results = Call(x, seed: index / 2, number: ~index);
        return new(x, results[0]) { Outputs = results[1..], Seed = index % 3 == 0 ? null : index / 2 };
    }

    private (ConvexSet, OptimizerOptions) DrawSet(int n, OptimizerOptions options)
    {
        int[] Some() => [.. Model.All(n).Where(_ => random.Next(3) == 0)];
        switch (random.Next(4))
        {
            case 0:
                return (Pick([.. Gallery.Kinds.Values])(random), options);
            case 1:
                var shares = new Simplex(n + 1, total: 3 * n, atMost: Pick(false, true));
                var discrete = Pick([], Some(), Model.All(n + 1));
                return (shares, random.Next(3) > 0
                    ? options with { IntegerVariables = discrete }
                    : options with { Steps = discrete.ToDictionary(i => i, _ => 0.2) });
            default:
                var (whole, log, open) = (Pick([], Some(), Model.All(n)), Pick([], Some()), Pick([], Some()));
                double Upper(int i) => open.Contains(i) ? Pick(double.PositiveInfinity, 1e6, 1e20) : Pick(3, 12, 1000);
                double[] lower = [.. Model.All(n).Select(i => log.Contains(i) ? 1 : Pick(1, 0))];
                ConvexSet box = new Box(lower, [.. Model.All(n).Select(Upper)]);
                var (isProduct, stepped) = (random.Next(3) == 0, Pick([], Some()).Except(whole).ToArray());
                var listed = Pick([], Some()).Except(whole).Except(stepped);
                bool IsDiscrete(int i) => whole.Contains(i) || stepped.Contains(i) || listed.Contains(i);
                double Start(int i) => lower[i] > 0 ? 2 : Pick(2, 0, IsDiscrete(i) ? 0 : Pick(1e-5, 1e-12, 1e-300));
                return (isProduct ? new ProductSet(box, new Simplex(2)) : box, options with
                {
                    IntegerVariables = whole,
                    LogVariables = log,
                    Steps = stepped.ToDictionary(i => i, _ => Pick(0.1, 0.25, 1e-4)),
                    Values = listed.ToDictionary(i => i, IReadOnlyList<double> (_) => [0, 2, 1.1, 2.95, 700]),
                    Start = open.Length == 0
                        ? null
                        : [.. Model.All(n).Select(Start), .. Model.Repeat(0.5, isProduct ? 2 : 0)],
                });
        }
    }
}
