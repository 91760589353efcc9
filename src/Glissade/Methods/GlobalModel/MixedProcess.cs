using Glissade.Numerics;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Regression over the whole set with a <see cref="MixedKernel"/> (Rasmussen and Williams, 2006, chapters 2 and 5). One
/// factorisation serves every response, each with an amplitude of its own.
/// </summary>
internal sealed class MixedProcess(MixedKernel kernel)
{
    private const double LeastVariance = 1e-10;

    private readonly Cholesky factor = new();
    private readonly Matrix derivative = new();
    private Matrix features = new();
    private Observation[] observations = [];
    private double[] covariances = [], shapes = [], slopes = [];

    // The mean of the function over the observed points: its covariances with them, whitened, and its variance.
    private (double[] Whitened, double Variance) level = ([], 0);

    public MixedKernel Kernel => kernel;

    public void Factorize(Observation[] given)
    {
        (observations, features) = (given, new Sites([.. given.Select(each => each.Features)]).ByFeature);
        covariances = new double[features.Stride];
        (shapes, slopes, var means) = ([.. covariances], [.. covariances], new double[given.Length]);
        factor.Factorize(given.Length, (a, row) =>
        {
            kernel.Covariances(given[a].Features, features, row, shapes, slopes);
            means[a] = 0;
            for (var b = 0; b <= a; b++)
            {
                means[a] += row[b] / means.Length;
                means[b] += b < a ? row[b] / means.Length : 0;
                row[b] += kernel.SharedNoise(given[a], given[b], shapes[b]);
            }
            row[a] += kernel.White * given[a].NoiseShare;
        });
        level = (means, means.Average());
        factor.Whiten(means);
    }

    /// <param name="values">One for each observation, of moderate size.</param>
    public Response Condition(double[] values)
    {
        var mean = values.Average();
        double[] centered = Array.ConvertAll(values, value => value - mean), weights = [.. centered];
        factor.Solve(weights);
        return new(mean, weights, Math.Sqrt(Math.Max(Vec.Dot(centered, weights), Numbers.Epsilon) / values.Length));
    }

    /// <summary>Writes the mean of each response at a point.</summary>
    /// <returns>
    /// Their standard deviation, as a share of their amplitudes; and the same less the doubt about the level of all
    /// points alike, which shared scenarios leave and which no choice between points depends on.
    /// </returns>
    public (double Whole, double Relative) Predict(
        double[] point, IReadOnlyList<Response> responses, Span<double> means)
    {
        kernel.Covariances(point, features, covariances);
        var known = covariances.AsSpan(0, observations.Length);
        for (var k = 0; k < responses.Count; k++)
            means[k] = responses[k].Mean + Vec.Dot(responses[k].Weights, known);
        var apart = kernel.Variance + level.Variance - 2 * Numbers.Sum(known) / known.Length;
        factor.Whiten(known);
        static double Root(double variance) => Math.Sqrt(Math.Max(variance, LeastVariance));
        var whole = Root(kernel.Variance - Vec.Dot(known, known));
        return (whole, Math.Min(whole, Root(apart - Math.Pow(Vec.Distance(known, level.Whitened), 2))));
    }

    /// <summary>The mean alone, which costs far less.</summary>
    public double Mean(double[] point, Response response)
    {
        kernel.Covariances(point, features, covariances);
        return response.Mean + Vec.Dot(response.Weights, covariances.AsSpan(0, observations.Length));
    }

    /// <summary>Adds a multiple of the gradient of that mean in the point's numbers.</summary>
    public void AddGradient(double[] point, Response response, double multiple, double[] gradient)
    {
        kernel.Covariances(point, features, covariances, shapes, slopes);
        var own = slopes.AsSpan(0, observations.Length);
        Vec.Multiply(own, response.Weights, own);
        slopes.AsSpan(own.Length).Clear();
        kernel.AddGradient(point, features, slopes, multiple, gradient);
    }

    /// <summary>Moves the kernel towards what makes some responses likeliest, which outdates the factor.</summary>
    /// <returns>For each observation, its variance given all the others.</returns>
    public double[] Learn(IReadOnlyList<Response> responses)
    {
        factor.Invert(derivative);
        var surprises = new double[observations.Length];
        for (var a = 0; a < observations.Length; a++)
        {
            var row = derivative[a][..(a + 1)];
            derivative[a][(a + 1)..].Clear();
            surprises[a] = 1 / row[a];
            Vec.Scale(row, -responses.Count, row);
            foreach (var (_, weights, amplitude) in responses)
                Vec.Move(row, weights[a] / (amplitude * amplitude), weights.AsSpan(0, a + 1), row);
            row[a] /= 2;
        }
        kernel.Ascend(observations, features, derivative);
        return surprises;
    }

    /// <summary>The posterior of one response.</summary>
    public sealed record Response(double Mean, double[] Weights, double Amplitude);
}
