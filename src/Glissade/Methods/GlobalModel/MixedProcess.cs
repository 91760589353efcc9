using Glissade.Numerics;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Regression over the whole set with a <see cref="MixedKernel"/> (Rasmussen and Williams, 2006, chapters 2 and 5). One
/// factorisation serves every response, each with an amplitude of its own.
/// </summary>
internal sealed class MixedProcess(MixedKernel kernel)
{
    // Keeps the factorisation stable. It grows by this factor while that fails.
    private const double LeastNugget = 1e-10, NuggetGrowth = 100;

    private readonly Cholesky factor = new();
    private readonly Matrix features = new(), derivative = new();
    private Observation[] observations = [];
    private double[] covariances = [];

    // The mean of the function over the observed points: its covariances with them, whitened, and its variance.
    private (double[] Whitened, double Variance) level = ([], 0);

    public MixedKernel Kernel => kernel;

    public void Factorize(Observation[] given)
    {
        observations = given;
        features.Reset(given[0].Features.Length, given.Length);
        for (var j = 0; j < given.Length; j++)
        {
            for (var i = 0; i < features.Rows; i++)
                features[i][j] = given[j].Features[i];
        }
        covariances = new double[features.Stride];
        for (var nugget = LeastNugget; !TryFactorize(nugget); nugget *= NuggetGrowth)
        {
            if (nugget > 1)
                throw new InvalidOperationException("A covariance matrix is not positive definite.");
        }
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
        static double Root(double variance) => Math.Sqrt(Math.Max(variance, LeastNugget));
        var whole = Root(kernel.Variance - Vec.Dot(known, known));
        return (whole, Math.Min(whole, Root(apart - Math.Pow(Vec.Distance(known, level.Whitened), 2))));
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

    private bool TryFactorize(double nugget)
    {
        var matrix = factor.Reset(observations.Length);
        double[] shapes = new double[features.Stride], slopes = new double[features.Stride];
        var means = new double[observations.Length];
        foreach (var (a, own) in observations.Index())
        {
            kernel.Covariances(own.Features, features, covariances.AsSpan(0, Matrix.Padded(a + 1)), shapes, slopes);
            for (var b = 0; b <= a; b++)
            {
                matrix[b][a] = covariances[b] + kernel.SharedNoise(own, observations[b], shapes[b]);
                means[a] += covariances[b] / means.Length;
                means[b] += b < a ? covariances[b] / means.Length : 0;
            }
            matrix[a][a] += kernel.White / own.Calls + nugget;
        }
        if (!factor.TryFactorize())
            return false;
        level = (means, means.Average());
        factor.Whiten(means);
        return true;
    }

    /// <summary>The posterior of one response.</summary>
    public sealed record Response(double Mean, double[] Weights, double Amplitude);
}
