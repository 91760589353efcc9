using Glissade.Numerics;

namespace Glissade.Estimators;

/// <summary>
/// The law of an <see cref="Estimator"/>: a random direction e and a partner u with E[u eᵀ] = I on the subspace. The
/// slope along e, times u, is then an unbiased estimate of the gradient of a smoothed objective.
/// </summary>
internal abstract class Directions
{
    /// <summary>Whether a pair is z + γe and z − γe, or z + γe and z.</summary>
    public virtual bool IsCentral => true;

    /// <summary>The typical length of e.</summary>
    public virtual double Stride => 1;

    /// <summary>A bound on the length of e.</summary>
    public virtual double Reach => 1;

    public static Directions Of(Estimator estimator, Subspace space) => estimator switch
    {
        Estimator.SphereCentral => new Sphere(space),
        Estimator.GaussianForward => new Gaussian(space),
        Estimator.L1Sphere => new L1Sphere(space),
        _ => new Axis(space),
    };

    /// <summary>Draws e as the row times the returned factor, which saves a pass. Any thread may call it.</summary>
    public abstract double Draw(RandomKey key, Span<double> row);

    /// <summary>Turns a drawn row into u, again as the row times the returned factor, up to a projection.</summary>
    public abstract double ToPartner(RandomKey key, Span<double> row, double factor);

    private static double Reciprocal(double length) => length > 0 ? 1 / length : 0;

    /// <summary>Algorithm 1, line 4: u = d·e.</summary>
    private sealed class Sphere(Subspace space) : Directions
    {
        public override double Draw(RandomKey key, Span<double> row)
        {
            key.FillGaussian(row);
            space.Keep(row);
            return Reciprocal(Vec.Norm(row));
        }

        public override double ToPartner(RandomKey key, Span<double> row, double factor) =>
            space.AffineDimension * factor;
    }

    /// <summary>Gaussian smoothing: u = e.</summary>
    private sealed class Gaussian(Subspace space) : Directions
    {
        public override bool IsCentral => false;

        public override double Stride => Math.Sqrt(space.AffineDimension);

        // A normal vector is longer than √d + t with a chance below exp(−t² / 2). The rare one is cut short.
        public override double Reach { get; } = Math.Sqrt(space.AffineDimension) + 6;

        public override double Draw(RandomKey key, Span<double> row)
        {
            key.FillGaussian(row);
            space.Keep(row);
            return Math.Min(Reach / Vec.Norm(row), 1);
        }

        public override double ToPartner(RandomKey key, Span<double> row, double factor) => factor;
    }

    /// <summary>Smoothing over the ball of the 1-norm: u = d·sign(e), by the signs before the projection.</summary>
    private sealed class L1Sphere(Subspace space) : Directions
    {
        public override double Stride => Math.Sqrt(2.0 / (space.Dimension + 1));

        public override double Draw(RandomKey key, Span<double> row)
        {
            key.FillLaplace(row);
            var factor = Reciprocal(Vec.Norm1(row));
            space.Keep(row);
            return factor;
        }

        public override double ToPartner(RandomKey key, Span<double> row, double factor)
        {
            key.FillSigns(row);
            return space.Dimension;
        }
    }

    /// <summary>u = d·e, where d counts the axes to choose from.</summary>
    private sealed class Axis(Subspace space) : Directions
    {
        public override double Draw(RandomKey key, Span<double> row)
        {
            row.Clear();
            row[space.Axis((int)(key[0].Uniform * space.Axes))] = 1;
            space.Keep(row);
            return 1;
        }

        public override double ToPartner(RandomKey key, Span<double> row, double factor) => space.Axes;
    }
}
