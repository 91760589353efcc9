using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Glissade.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// Regression on samples in local coordinates (Rasmussen and Williams, 2006, chapter 2). Without noise it interpolates.
/// One factorisation serves every response, each of which has a <see cref="Posterior"/>. A vector over the samples is
/// padded as in <see cref="Matrix"/>.
/// </summary>
internal sealed class GaussianProcess(Kernel kernel)
{
    // Keeps the factorisation stable when samples nearly coincide. It grows by this factor while that fails.
    private const double LeastNugget = 1e-15, NuggetGrowth = 100;

    public Kernel Kernel => kernel;

    public Cholesky Factor { get; } = new();

    public Sample[] Samples { get; private set; } = [];

    /// <summary>The samples' local coordinates, with a row for each coordinate.</summary>
    public Matrix Coordinates { get; } = new();

    /// <summary>The products u·v of every two samples.</summary>
    public Matrix Products { get; } = new();

    public double[] Squares { get; private set; } = [];

    public double[] Errors { get; private set; } = [];

    public double[] Scenarios { get; private set; } = [];

    /// <summary>For each sample, the multiple of <see cref="Term.Misfit"/> in its variance.</summary>
    public double[] Misfits { get; private set; } = [];

    public double[] NewVector() => new double[Coordinates.Stride];

    public void Factorize(Sample[] samples, double[] misfits)
    {
        var hasSameCount = samples.Length == Samples.Length;
        (Samples, Misfits) = (samples, misfits);
        Coordinates.Reset(samples[0].Local.Length, samples.Length);
        Products.Reset(samples.Length, samples.Length);
        if (!hasSameCount)
            (Squares, Errors, Scenarios) = (NewVector(), NewVector(), NewVector());
        for (var i = 0; i < samples.Length; i++)
        {
            (Squares[i], Errors[i], Scenarios[i]) = (samples[i].Square, samples[i].Error, samples[i].Scenario);
            for (var k = 0; k < Coordinates.Rows; k++)
                Coordinates[k][i] = samples[i].Local[k];
        }
        for (var i = 0; i < samples.Length; i++)
            Coordinates.AddRows(samples[i].Local, Products[i], ..);

        for (var nugget = LeastNugget; !TryFactorize(nugget); nugget *= NuggetGrowth)
        {
            if (nugget > 1)
                throw new InvalidOperationException("A covariance matrix is not positive definite.");
        }
    }

    /// <summary>−2 ln likelihood of some values, less what does not depend on them.</summary>
    public double Deviance(ReadOnlySpan<double> values)
    {
        Span<double> whitened = stackalloc double[values.Length];
        var peak = Numbers.Normalize(values, whitened);
        Factor.Whiten(whitened);
        return 2 * values.Length * Math.Log(peak * Vec.Norm(whitened));
    }

    /// <summary>The covariance of a response at a point with each sample.</summary>
    public double[] Covariances(double[] u)
    {
        var covariances = NewVector();
        Coordinates.AddRows(u, covariances, ..);
        kernel.Covariances(covariances, Vec.Dot(u, u), Squares, covariances);
        covariances.AsSpan(Samples.Length).Clear();
        return covariances;
    }

    /// <summary>The posterior standard deviation of a response whose amplitude is 1.</summary>
    public double Deviation(double[] u)
    {
        var (square, known) = (Vec.Dot(u, u), Covariances(u));
        Factor.Whiten(known);
        return Math.Sqrt(Math.Max(kernel.Covariance(square, square, square) - Vec.Dot(known, known), 0));
    }

    /// <summary>The variance that a sample shares with no other: its misfit and its noise.</summary>
    public double OwnVariance(int sample) =>
        kernel[Term.Misfit] * Misfits[sample] + kernel[Term.White] / Samples[sample].Calls;

    /// <summary>How much of their scenario's terms a sample shares with each of a quad of others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad Shared(int sample, int quad) => Errors[sample] * Matrix.Quads(Errors)[quad]
        & Vector256.Equals(Matrix.Quads(Scenarios)[quad], Vector256.Create(Scenarios[sample]));

    private bool TryFactorize(double nugget)
    {
        var matrix = Factor.Reset(Samples.Length);
        for (var i = 0; i < Samples.Length; i++)
        {
            var from = i - i % Quad.Count;
            kernel.Covariances(Products[i][from..], Squares[i], Squares.AsSpan(from), matrix[i][from..]);
            if (kernel.IsNoisy)
                AddScenario(i, Matrix.Quads(matrix[i]));
            matrix[i][Samples.Length..].Clear();
            matrix[i][i] += OwnVariance(i) + nugget * matrix[i][i];
        }
        return Factor.TryFactorize();
    }

    private void AddScenario(int sample, Span<Quad> row)
    {
        var (offset, tilt) = (Vector256.Create(kernel[Term.Offset]), kernel[Term.Tilt]);
        var dots = Matrix.Quads(Products[sample]);
        for (var j = sample / Quad.Count; j < row.Length; j++)
            row[j] += Shared(sample, j) * (offset + tilt * dots[j]);
    }
}
