using Glissade.Numerics;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>What is believed of a surface at some points.</summary>
/// <param name="means">One for each point.</param>
/// <param name="covariances">A padded row for each.</param>
/// <param name="noises">The variance of a reading at each.</param>
internal sealed class JointNormal(double[] means, double[][] covariances, double[] noises)
{
    /// <summary>Draws, with their deviations from the means multiplied by a share.</summary>
    public IEnumerable<double[]> Draws(int count, double share, RandomKey random)
    {
        var (factor, normals) = (new Cholesky(), new double[means.Length]);
        factor.Factorize(means.Length, (a, row) => covariances[a].AsSpan(0, row.Length).CopyTo(row));
        for (var s = 0; s < count; s++)
        {
            random[s].FillGaussian(normals);
            var draw = new double[means.Length];
            Vec.Move(means, share, factor.Color(normals).AsSpan(0, draw.Length), draw);
            yield return draw;
        }
    }

    /// <summary>Allows for a reading that is to come. The covariances do not depend on what it will be.</summary>
    public void Expect(int point)
    {
        var (row, variance) = (covariances[point].ToArray(), VarianceOfReading(point));
        for (var a = 0; a < means.Length; a++)
            Vec.Move(covariances[a], -row[a] / variance, row, covariances[a]);
    }

    /// <summary>The share of a mean variance that a reading at each point would remove.</summary>
    /// <param name="chances">The weights of that mean, which sum to 1.</param>
    /// <param name="relevance">For each point, how much it counts that variance is removed there, from 0 to 1.</param>
    /// <param name="isRelative">Whether only the differences between the points matter, and not their level.</param>
    public double[] Information(double[] chances, double[] relevance, bool isRelative)
    {
        var withLevel = isRelative ? Rows.Combine(covariances, chances) : new double[covariances[0].Length];
        var (ofLevel, total) = (Vec.Dot(chances, withLevel.AsSpan(0, means.Length)), 0.0);
        var removed = new double[means.Length];
        foreach (var (a, chance) in chances.Index().Where(each => each.Item > 0))
        {
            var (row, weight) = (covariances[a], chance * relevance[a]);
            total += chance * (row[a] - 2 * withLevel[a] + ofLevel);
            for (var j = 0; j < removed.Length; j++)
                removed[j] += weight * (row[j] - withLevel[j]) * (row[j] - withLevel[j]);
        }
        return [.. removed.Select((sum, j) => sum / VarianceOfReading(j) / Math.Max(total, Numbers.Epsilon))];
    }

    private double VarianceOfReading(int point) => Math.Max(covariances[point][point], 0) + noises[point];
}
