using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Glissade.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// The covariance of two points with numbers and choices: 1 + M(Σ wᵢΔᵢ²)·exp(−Σ w꜀[options differ]) + Σ v꜀[options
/// agree], where M is Matérn's kernel of order 5/2. So options share the shape in the numbers as far as the calls bear
/// that out, each has a level of its own, and nothing depends on their order (Ru and others, 2020).
/// </summary>
internal sealed class MixedKernel
{
    // The priors of the weights are log-normal, with this deviation. Their medians for one variable are: a weight of a
    // number, which is 1/ℓ²; one of a choice; and the variance of its options' levels. They fall with this
    // power of the number of variables.
    private const double Deviation = 0.8, NumberWeight = 4.5, ChoiceWeight = 0.45, LevelVariance = 0.1;
    private const double SharingPower = 0.7;

    // The same for the noise of a call, what a scenario adds to all its calls, and how it changes their shape.
    private const double NoiseVariance = 0.02, ExactVariance = 1e-6, ScenarioVariance = 0.1, NoiseDeviation = 2.5;

    // No weight goes farther from its median than so many deviations.
    private const double MostDeviations = 4;

    // A step in a logarithm grows and shrinks by these factors, within these limits (Riedmiller and Braun, 1993).
    private const double Growth = 1.3, Shrinkage = 0.5, LeastStep = 0.04, MostStep = 0.7;

    private readonly int numbers, choices;
    private readonly (double Median, double Deviation)[] priors;
    private readonly double[] weights, steps;

    public MixedKernel(Features features, Noise noise)
    {
        (numbers, choices) = (features.Numbers, features.Choices.Count);
        var sharing = Math.Pow(features.Count, SharingPower);
        priors =
        [
            .. Enumerable.Repeat((NumberWeight / sharing, Deviation), numbers),
            .. Enumerable.Repeat((ChoiceWeight / sharing, Deviation), choices),
            .. Enumerable.Repeat((LevelVariance / sharing, Deviation), choices),
            (noise == Noise.None ? ExactVariance : NoiseVariance, NoiseDeviation),
            .. Enumerable.Repeat((ScenarioVariance, NoiseDeviation), noise == Noise.Seeded ? 2 : 0),
        ];
        weights = Array.ConvertAll(priors, prior => prior.Median);
        steps = Numbers.Repeat(MostStep / 2, priors.Length);
    }

    /// <summary>With a factor on each median weight: of the numbers, the choices, and then their levels.</summary>
    public MixedKernel(Features features, Func<int, double> factor) : this(features, Noise.None)
    {
        for (var k = 0; k < WhiteIndex; k++)
            weights[k] *= factor(k);
    }

    /// <summary>The variance at any point.</summary>
    public double Variance => 2 + Vec.Norm1(weights.AsSpan(numbers + choices, choices));

    /// <summary>That of the noise of one call.</summary>
    public double White => weights[WhiteIndex];

    private int WhiteIndex => numbers + 2 * choices;

    private bool HasScenarios => weights.Length > WhiteIndex + 1;

    /// <summary>The covariances of a point with some others.</summary>
    /// <param name="features">The point's.</param>
    /// <param name="others">A row for each feature.</param>
    /// <param name="covariances">Padded. As many are written as fit.</param>
    /// <param name="shapes">Receives the product term alone, unless it is empty.</param>
    /// <param name="slopes">Likewise its derivative in Σ wᵢΔᵢ².</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Covariances(
        double[] features, Matrix others, Span<double> covariances, Span<double> shapes = default,
        Span<double> slopes = default)
    {
        var results = Matrix.Quads(covariances);
        for (var j = 0; j < results.Length; j++)
        {
            Quad squares = default, differing = default, levels = Quad.One;
            for (var i = 0; i < numbers; i++)
            {
                var difference = Matrix.Quads(others[i])[j] - Vector256.Create(features[i]);
                squares += weights[i] * difference * difference;
            }
            for (var c = numbers; c < numbers + choices; c++)
            {
                var agree = Vector256.Equals(Matrix.Quads(others[c])[j], Vector256.Create(features[c]));
                differing += Vector256.AndNot(Vector256.Create(weights[c]), agree);
                levels += Vector256.Create(weights[c + choices]) & agree;
            }
            var t = Vector256.Sqrt(5 * squares);
            var decay = Vector256.Exp(-t - differing);
            var shape = (Quad.One + t + t * t / 3) * decay;
            results[j] = shape + levels;
            if (!shapes.IsEmpty)
                (Matrix.Quads(shapes)[j], Matrix.Quads(slopes)[j]) = (shape, -5.0 / 6 * (Quad.One + t) * decay);
        }
    }

    /// <summary>Adds a multiple of the gradient, in a point's numbers, of a sum of its covariances.</summary>
    /// <param name="features">The point's.</param>
    /// <param name="others">A row for each feature.</param>
    /// <param name="slopes">Those of <see cref="Covariances"/>, each times its term's weight. Padded with zeros.</param>
    /// <param name="multiple">The factor.</param>
    /// <param name="gradient">One for each number.</param>
    public void AddGradient(double[] features, Matrix others, double[] slopes, double multiple, double[] gradient)
    {
        var total = Numbers.Sum(slopes);
        for (var i = 0; i < numbers; i++)
            gradient[i] += 2 * multiple * weights[i] * (total * features[i] - Vec.Dot(slopes, others[i]));
    }

    /// <summary>What two observations share beyond that, given their product term.</summary>
    public double SharedNoise(Observation one, Observation other, double shape) =>
        HasScenarios && one.Scenario == other.Scenario ? (weights[^2] + weights[^1] * shape) / one.Calls : 0;

    /// <summary>One step up the posterior of the weights.</summary>
    /// <param name="observations">Those of the fit.</param>
    /// <param name="others">Their features, with a row for each.</param>
    /// <param name="derivative">
    /// That of the log likelihood in each covariance, in the lower triangle, with a pair counted once.
    /// </param>
    public void Ascend(IReadOnlyList<Observation> observations, Matrix others, Matrix derivative)
    {
        double[] gradient = new double[weights.Length], row = new double[others.Stride];
        double[] shapes = [.. row], slopes = [.. row];
        foreach (var (a, own) in observations.Index())
        {
            var rises = derivative[a][..Matrix.Padded(a + 1)];
            Covariances(own.Features, others, row.AsSpan(0, rises.Length), shapes, slopes);
            gradient[WhiteIndex] += rises[a] * own.NoiseShare;
            for (var b = 0; b <= a && HasScenarios; b++)
            {
                if (observations[b].Scenario != own.Scenario)
                    continue;
                gradient[^2] += rises[b] / own.Calls;
                gradient[^1] += rises[b] * shapes[b] / own.Calls;
                var factor = 1 + weights[^1] / own.Calls;
                (shapes[b], slopes[b]) = (factor * shapes[b], factor * slopes[b]);
            }
            AddRow(gradient, own.Features, others, rises, shapes, slopes);
        }
        for (var k = 0; k < weights.Length; k++)
            Step(k, weights[k] * gradient[k]);
    }

    private void AddRow(
        double[] gradient, double[] features, Matrix others, Span<double> rises, double[] shapes, double[] slopes)
    {
        var quads = Matrix.Quads(rises);
        for (var i = 0; i < numbers + choices; i++)
        {
            Quad sum = default, levels = default, own = Vector256.Create(features[i]);
            Span<Quad> theirs = Matrix.Quads(others[i]), terms = Matrix.Quads(i < numbers ? slopes : shapes);
            for (var j = 0; j < quads.Length; j++)
            {
                var (difference, agree) = (theirs[j] - own, Vector256.Equals(theirs[j], own));
                var change = i < numbers ? difference * difference : Vector256.AndNot(-Quad.One, agree);
                sum += quads[j] * terms[j] * change;
                levels += quads[j] & agree;
            }
            gradient[i] += Vector256.Sum(sum);
            if (i >= numbers)
                gradient[i + choices] += Vector256.Sum(levels);
        }
    }

    /// <summary>Only the sign of a derivative counts, and a step keeps that of the last.</summary>
    private void Step(int k, double ofLikelihood)
    {
        var (median, deviation) = priors[k];
        var logarithm = Math.Log(weights[k] / median);
        var sign = ofLikelihood > logarithm / (deviation * deviation) ? 1 : -1;
        var factor = sign * steps[k] > 0 ? Growth : Shrinkage;
        steps[k] = sign * Math.Clamp(factor * Math.Abs(steps[k]), LeastStep, MostStep);
        var most = MostDeviations * deviation;
        weights[k] = median * Math.Exp(Math.Clamp(logarithm + steps[k], -most, most));
    }
}
