using Glissade.Methods.GlobalModel;
using Glissade.Numerics;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// Regression on warped readings, for given hyperparameters (Rasmussen and Williams, 2006, chapter 2). All that it
/// predicts is on the warped scale.
/// </summary>
internal sealed class WarpedProcess
{
    private const double LeastVariance = 1e-12;

    private readonly Readings readings;
    private readonly Hyperparameters given;
    private readonly Cholesky factor;
    private readonly double[] whitened, known;

    /// <param name="readings">From 0 to 1.</param>
    /// <param name="given">The hyperparameters.</param>
    /// <param name="factor">Its memory, which no other process may use while this one does.</param>
    public WarpedProcess(Readings readings, Hyperparameters given, Cholesky factor)
    {
        var (sites, values, errors) = this.readings = readings;
        (this.given, this.factor, known) = (given, factor, new double[sites.ByFeature.Stride]);
        factor.Factorize(sites.Count, (a, row) =>
        {
            given.Covariances(sites.Each[a], sites, row);
            row[a] += NoiseOf(values[a], errors[a]);
        });
        whitened = [.. values.Select((value, a) => Warp.Of(value) - given.Mean(sites.Each[a]))];
        factor.Whiten(whitened);
    }

    public Warp Warp => given.Warp;

    /// <summary>−2 ln likelihood, less a constant.</summary>
    public double Deviance => Vec.Dot(whitened, whitened) + factor.LogDeterminant
        - 2 * readings.Values.Sum(value => Math.Log(Warp.Slope(value)));

    /// <summary>The variance of a new reading about the surface, where that has some height.</summary>
    public double NoiseAt(double height) => NoiseOf(Warp.Inverse(height), readings.TypicalError);

    public (double Mean, double Deviation) Predict(double[] features)
    {
        var own = Whitened(features);
        var variance = Math.Max(given.Variance - Vec.Dot(own, own), LeastVariance);
        return (given.Mean(features) + Vec.Dot(own, whitened), Math.Sqrt(variance));
    }

    public JointNormal Predict(Sites points)
    {
        var (explained, means, column) = (new Matrix(), new double[points.Count], new double[whitened.Length]);
        explained.Reset(whitened.Length, points.Count);
        foreach (var (j, point) in points.Each.Index())
        {
            var own = Whitened(point);
            means[j] = given.Mean(point) + Vec.Dot(own, whitened);
            for (var a = 0; a < own.Length; a++)
                explained[a][j] = own[a];
        }
        double[] Row(double[] point, int j)
        {
            var row = new double[explained.Stride];
            given.Covariances(point, points, row);
            explained.AddRows(explained.Column(j, firstRow: 0, factor: -1, column), row, ..);
            return row;
        }
        return new(means, [.. points.Each.Select(Row)], Array.ConvertAll(means, NoiseAt));
    }

    /// <summary>How far each reading is from what the others predict, in standard deviations (equation 5.12).</summary>
    public double[] Surprises()
    {
        var (inverse, weights) = (new Matrix(), factor.Color(whitened)[..whitened.Length]);
        factor.Solve(weights);
        factor.Invert(inverse);
        return [.. weights.Select((weight, a) => weight / Math.Sqrt(inverse[a][a]))];
    }

    /// <summary>The same for a reading that it has not seen.</summary>
    public double Surprise(double[] features, double value, double? error)
    {
        var (mean, deviation) = Predict(features);
        return (Warp.Of(value) - mean) / Math.Sqrt(deviation * deviation + NoiseOf(value, error));
    }

    private double NoiseOf(double value, double? error) =>
        given.Scatter + Warp.Slope(value) * Warp.Slope(value) * (error * error ?? given.Noise);

    private Span<double> Whitened(double[] features)
    {
        given.Covariances(features, readings.Sites, known);
        factor.Whiten(known);
        return known.AsSpan(0, whitened.Length);
    }
}

/// <summary>Where a response was read, what it was, and the standard errors that were stated.</summary>
internal sealed record Readings(Sites Sites, double[] Values, double?[] Errors)
{
    /// <summary>Null if most state none.</summary>
    public double? TypicalError { get; } =
        2 * Errors.OfType<double>().Count() > Errors.Length ? Statistics.Median(Errors.OfType<double>()) : null;

    /// <summary>At most so many, evenly spaced.</summary>
    public Readings Thinned(int most)
    {
        var count = Math.Min(most, Values.Length);
        return Some(Enumerable.Range(0, count).Select(k => k * Values.Length / count));
    }

    public Readings Some(IEnumerable<int> indices)
    {
        T[] Of<T>(T[] all) => [.. indices.Select(a => all[a])];
        return new(new(Of(Sites.Each)), Of(Values), Of(Errors));
    }
}
