using Glissade.Cuts;
using Glissade.Methods.LocalModel;
using Glissade.Methods.ProximalBundle;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

/// <summary>The parts that the methods are built from, against optimality conditions and known laws.</summary>
public class SubproblemTests
{
    [Fact]
    public void The_proximal_step_closes_its_duality_gap_on_a_box()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var (n, tau) = (random.Next(1, 9), Math.Exp(2 * random.Gaussian()));
            var (domain, model) = (new Domain(new Box(n, -1, 1)), new PlaneModel(random.Vector(n, -1, 1)));
            model.Planes.AddRange(Seeds.Sample(
                _ => new Cut(model.Center, 0, random.Vector(n, -1, 1), CutKind.Plane) { Level = -random.NextDouble() },
                count: random.Next(1, 20)));
            var (step, point) = (new ProximalStep(domain, new Metric(domain), model), new double[n]);

            step.Refresh();
            var predicted = step.Solve(tau, point);

            // Any weights that sum to one bound the minimum from below, by a minimum that is explicit on a box.
            double[] weights = [.. model.Planes.Select(step.Active.WeightOf)];
            var normal = Rows.Combine([.. model.Planes.Select(plane => plane.Normal)], weights);
            var move =
                model.Center.Plus(-tau, normal).Select(x => Math.Clamp(x, -1, 1)).ToArray().Plus(-1, model.Center);
            var dual = Vec.Dot(weights, [.. model.Planes.Select(plane => plane.Level)])
                + Vec.Dot(normal, move) + Vec.Dot(move, move) / (2 * tau);
            var primal = Math.Pow(Vec.Distance(point, model.Center), 2) / (2 * tau) - predicted;
            Assert.True(weights.Min() >= -1e-12 && Numbers.Peak(point) <= 1);
            Assert.Equal(1, weights.Sum(), 1e-9);
            Assert.InRange(primal - dual, -1e-9, 1e-3 * Math.Abs(predicted) + 1e-9);
        }
    }

    [Fact]
    public void The_metric_meets_the_secant_equation_and_its_factors_stay_inverse()
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var (random, domain) = (new Random(seed), new Domain(new Box(5, -1, 1)));
            var (metric, curvatures) = (new BfgsMetric(domain, domain.HullBasis()), random.Vector(5, 0.5, 2));
            double[] whitened = new double[5], back = new double[5];
            for (var k = 0; k < 10; k++)
            {
                var step = random.Vector(5, -1, 1);
                double[] change = [.. step.Zip(curvatures, (s, c) => s * c)];

                metric.Update(step, change);

                metric.Whiten(change, whitened);
                metric.Color(whitened, back);
                Assert.InRange(Vec.Distance(back, step), 0, 1e-10);
                Assert.Equal(Vec.Dot(step, change), Math.Pow(metric.Length(step), 2), 1e-10);
            }
        }
    }

    [Fact]
    public void A_negative_curvature_leaves_the_metric_positive()
    {
        var domain = new Domain(new Box(2, -1, 1));
        var metric = new BfgsMetric(domain, domain.HullBasis());

        metric.Update([1, 0], [-5, 0]);

        // Powell's damping lets one pair flatten it tenfold at most.
        Assert.Equal(0.1, Math.Pow(metric.Length([1, 0]), 2), 1e-12);
    }

    [Fact]
    public void The_process_interpolates_and_its_derivatives_are_those_of_its_mean()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var (process, posterior, values) =
                Fitted(seed, TrustRegionParameters.Exact, new Kernel(TrustRegionParameters.Exact, Noise.None));
            double Mean(double[] at) => posterior.Mean(process.Covariances(at));
            var (u, direction) = (new Random(seed).Vector(3, -1, 1), new Random(seed + 99).Vector(3, -1, 1));
            var expansion = new Expansion(process, u);
            var (gradient, hessian) = (expansion.Gradient(posterior.Weights), expansion.Hessian(posterior.Weights));

            const double H = 1e-3;
            double ahead = Mean(u.Plus(H, direction)), behind = Mean(u.Plus(-H, direction));
            Assert.Equal((ahead - behind) / (2 * H), Vec.Dot(gradient, direction), 1e-4);
            var bend = Vec.Dot(direction, Rows.Multiply(hessian.Rows, direction));
            Assert.Equal((ahead + behind - 2 * Mean(u)) / (H * H), bend, 1e-3);
            Assert.All(
                process.Samples.Zip(values), pair => Assert.Equal(pair.Second, Mean(pair.First.Local), 0.02));
        }
    }

    [Fact]
    public void Steps_on_the_likelihood_find_the_level_of_the_noise()
    {
        var levels = Seeds.Sample(seed =>
        {
            var (kernel, likelihood) =
                (new Kernel(TrustRegionParameters.Noisy, Noise.Independent), new Likelihood(0.65));
            for (var k = 0; k < 30; k++)
            {
                var (process, posterior, _) = Fitted(seed, TrustRegionParameters.Noisy, kernel);
                likelihood.Ascend(process, [(posterior, 1)]);
            }
            return Fitted(seed, TrustRegionParameters.Noisy, kernel).Posterior.Noise;
        });

        Assert.InRange(Statistics.Median(levels), 0.08, 0.12);
    }

    [Fact]
    public void A_simplex_of_steps_is_balanced_and_alike_in_all_directions()
    {
        for (var n = 1; n < 10; n++)
        {
            var (corners, spread) = (Design.Simplex(n, new RandomKey(n)), new SymmetricMatrix(n));
            foreach (var corner in corners)
                spread.AddOuter(1, corner);

            Assert.InRange(Vec.Norm(Rows.Combine(corners, Numbers.Repeat(1, n + 1))), 0, 1e-12);
            Assert.All(spread.Decompose().Values, value => Assert.Equal((n + 1.0) / n, value, 1e-12));
        }
    }

    [Fact]
    public void The_inverse_from_a_Cholesky_factor_is_the_inverse()
    {
        const int M = 13;
        var random = new Random(0);
        var rows = Seeds.Sample(_ => random.Vector(20, -1, 1), M);
        var (matrix, factor, inverse) =
            (SymmetricMatrix.Of(M, (i, j) => Vec.Dot(rows[i], rows[j])), new Cholesky(), new Matrix());
        var entries = factor.Reset(M);
        for (var i = 0; i < M; i++)
            matrix.Rows[i].CopyTo(entries[i]);
        Assert.True(factor.TryFactorize());

        factor.Invert(inverse);

        var product = Rows.Product(matrix.Rows, SymmetricMatrix.Of(M, (i, j) => inverse[i][j]).Rows);
        Assert.All(product.Index(), row =>
            Assert.All(row.Item.Index(), entry => Assert.Equal(entry.Index == row.Index ? 1 : 0, entry.Item, 1e-10)));
    }

    [Theory]
    [InlineData(2.0)]
    [InlineData(1.0)]
    [InlineData(double.NaN)]
    public void A_matrix_that_is_not_positive_definite_is_reported(double beside)
    {
        var factor = new Cholesky();
        var matrix = factor.Reset(2);
        (matrix[0][0], matrix[0][1], matrix[1][1]) = (1, beside, 1);
        Assert.False(factor.TryFactorize());
    }

    /// <summary>A smooth function at random points, with noise of 0.1 for the noisy parameters.</summary>
    private static (GaussianProcess Process, Posterior Posterior, double[] Values) Fitted(
        int seed, TrustRegionParameters parameters, Kernel kernel)
    {
        var (random, process) = (new Random(seed), new GaussianProcess(kernel));
        var region = new Ellipsoid(new Domain(new Box(3, -1, 1)), [0, 0, 0], [1, 1, 1]);
        var samples = Seeds.Sample(
            i => new Sample(random.Vector(3, -1, 1), [], scenario: i, calls: 1), (int)parameters.SpareSamples + 20);
        Array.ForEach(samples, sample => sample.Locate(region));
        double[] values =
            [.. samples.Select(
                s => Math.Sin(s.Point[0]) + s.Point[1] * s.Point[2] + (kernel.IsNoisy ? 0.1 * random.Gaussian() : 0))];
        var (peak, posterior) = (Numbers.Peak(values), new Posterior(process));
        var misfits = samples.Zip(values, (sample, y) => Math.Pow(kernel.IsNoisy ? sample.Square : y / peak, 2));
        process.Factorize(samples, [.. misfits]);
        posterior.Condition(values);
        return (process, posterior, values);
    }
}
