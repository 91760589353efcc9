using Glissade.Estimators;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Tests;

public class EstimatorTests
{
    private static readonly double[] Slopes = [3, -1, 2, 0.5];

    public static TheoryData<Estimator> Estimators => [.. Enum.GetValues<Estimator>()];

    [Fact]
    public void Directions_are_uniform_on_the_unit_sphere()
    {
        const int Count = 20_000;
        var directions = Draw(Estimator.SphereCentral, dimension: 3, Count);

        // Archimedes: on the sphere in three dimensions, the height along any axis is uniform on [−1, 1].
        Assert.All(directions, e => Assert.Equal(1, Vec.Norm(e), 1e-14));
        foreach (var axis in new double[][] { [1, 0, 0], [0, 1, 0], [0, 0, 1], [1 / 3.0, 2 / 3.0, -2 / 3.0] })
            AssertUniform(directions.Select(e => (Vec.Dot(e, axis) + 1) / 2));
    }

    [Fact]
    public void Directions_in_many_dimensions_have_the_moments_of_the_sphere()
    {
        const int D = 37, Count = 10_000;
        var directions = Draw(Estimator.SphereCentral, D, Count);

        for (var i = 0; i < D; i++)
        {
            Assert.Equal(1, D * directions.Average(e => e[i] * e[i]), 4.5 * Math.Sqrt(2.0 / Count));
            Assert.Equal(0, D * directions.Average(e => e[i] * e[(i + 16) % D]), 4.5 * Math.Sqrt(1.0 / Count));
        }
        Assert.Equal(3.0 / (D + 2), directions.Average(e => e.Sum(v => v * v * v * v)), 1e-3);
    }

    [Fact]
    public void Directions_are_uniform_on_the_sphere_of_the_1_norm()
    {
        var directions = Draw(Estimator.L1Sphere, dimension: 2, count: 20_000);

        Assert.All(directions, e => Assert.Equal(1, Vec.Norm1(e), 1e-14));
        AssertUniform(directions.Select(e => (e[0] + 1) / 2));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void The_gradient_of_a_quadratic_is_estimated_without_bias(Estimator estimator)
    {
        double[] at = [0.1, 0.2, 0.3, 0.4];

        var mean = Estimate(
            new Simplex(4), estimator, definedOutside: true, at, 0.01, 40_000, (x, _) => Linear(x) + Vec.Dot(x, x));

        AssertNear([3.2, -0.6, 2.6, 1.3], mean);
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void At_a_vertex_the_probes_stay_in_the_set_and_the_slopes_along_it_are_unbiased(Estimator estimator)
    {
        var (set, strays) = (new Simplex(4), 0);

        var mean = Estimate(set, estimator, definedOutside: false, [1, 0, 0, 0], 0.01, 40_000, (x, _) =>
        {
            // These points have not been through the driver, which would hide a fault by clamping them.
            strays += x.Min() < -1e-16 || Math.Abs(x.Sum() - 1) > 1e-14 ? 1 : 0;
            return Linear(x);
        });

        Assert.Equal(0, strays);
        AssertNear([.. Slopes.Select(slope => slope - Slopes.Average())], mean);
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void A_pinned_variable_stays_put_even_where_the_objective_is_defined_outside(Estimator estimator)
    {
        var set = new Box([0, 2, 0, 0], [1, 2, 1, 1]);

        var mean = Estimate(set, estimator, definedOutside: true, [0, 2, 1, 0.5], 0.1, 40_000, (x, _) =>
            x[1] == 2 ? Linear(x) : throw new InvalidOperationException("A pinned variable moved."));

        AssertNear([3, 0, 2, 0.5], mean);
    }

    [Fact]
    public void Both_ends_of_a_pair_share_a_scenario_and_no_two_pairs_do()
    {
        List<int> seeds = [];

        var mean = Estimate(new Box(1, -1, 1), Estimator.SphereCentral, true, [0], 1e-3, 5000, (x, seed) =>
        {
            seeds.Add(seed);
            return 2 * x[0] + seed % 1000;
        });

        Assert.Equal(2, mean[0], 1e-9);
        Assert.Equal(5000, seeds.Distinct().Count());
    }

    [Fact]
    public void The_smoothed_function_keeps_within_the_bounds_of_lemma_1()
    {
        // For f = |x₁| in three dimensions, the slope of f_γ at x₁ = sγ is (3s − s³) / 2, and f_γ = f from s = 1 on.
        // Integrating the estimates from there gives the function that the method really minimises.
        const double Gamma = 0.5, Lipschitz = 1;
        const int Steps = 10;
        var smoothed = Gamma;
        for (var i = Steps - 1; i >= 0; i--)
        {
            var s = (i + 0.5) / Steps;
            var slope = Estimate(
                new Box(3, -1, 1), Estimator.SphereCentral, true, [s * Gamma, 0, 0], Gamma, 20_000,
                (x, _) => Math.Abs(x[0]), seed: i)[0];
            smoothed -= slope * Gamma / Steps;

            Assert.Equal((3 * s - s * s * s) / 2, slope, 0.025);
            Assert.InRange(smoothed - Gamma * i / Steps, -0.025 * Gamma / Steps, Gamma * Lipschitz);
        }
        Assert.Equal(3 * Gamma / 8, smoothed, 0.005);
    }

    [Theory]
    [InlineData(8, 0)]
    [InlineData(64, 0)]
    [InlineData(64, 0.01)]
    public void The_second_moment_keeps_within_the_bound_of_lemma_4(int d, double delta)
    {
        const double Gamma = 0.05;

        // M₂ = 1, with kinks within γ of the point, and an adversary that pulls the ends of a pair apart.
        var samples = Samples(d, Gamma, x => x.Sum(v => Math.Abs(v + 0.01)) / Math.Sqrt(d) + delta * Math.Sign(x[0]));

        var bound = 2 * Math.Sqrt(2) * (d + d * d * delta * delta / (Math.Sqrt(2) * Gamma * Gamma));
        Assert.InRange(samples.Average(g => Vec.Dot(g, g)), bound / 20, bound);
    }

    [Fact]
    public void For_p_1_the_variance_bound_that_the_theorem_uses_holds_but_lemma_4_is_too_small()
    {
        // The largest of d squared normal numbers is near 2 ln d, and the lemma has only √2 ln d for it.
        var moment = Samples(64, 0.05, x => x.Sum() / 8).Average(g => g.Max(v => v * v));

        Assert.InRange(moment, Math.Sqrt(2) * Math.Log(64), 2 * Math.Sqrt(2) * Math.Log(64));
    }

    [Fact]
    public void A_pair_with_a_failed_call_is_dropped_from_the_mean()
    {
        var calls = 0;

        var mean = Estimate(
            new Box(1, -1, 1), Estimator.SphereCentral, true, [0], 0.1, 100,
            (x, _) => ++calls % 7 == 0 ? double.NaN : 3 * x[0]);

        Assert.Equal(3, mean[0], 1e-12);
    }

    private static double Linear(double[] x) => Vec.Dot(Slopes, x);

    /// <summary>A sample's coordinate has a standard deviation under 10 here: this is four standard errors.</summary>
    private static void AssertNear(double[] expected, double[] mean) =>
        Assert.Equal(expected, mean, (a, b) => Math.Abs(a - b) < 4 * 10 / Math.Sqrt(40_000));

    /// <summary>Kolmogorov's test, at a level of 0.1%.</summary>
    private static void AssertUniform(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        var distance = sorted.Select((value, i) => Math.Abs(value - (i + 0.5) / sorted.Count)).Max();
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(sorted.Count));
    }

    private static List<double[]> Samples(int d, double smoothing, Func<double[], double> objective) =>
    [
        .. Enumerable.Range(0, 2000).Select(seed => Estimate(
            new Box(d, -1, 1), Estimator.SphereCentral, true, new double[d], smoothing, 1,
            (x, _) => objective(x), seed)),
    ];

    private static List<double[]> Draw(Estimator estimator, int dimension, int count)
    {
        List<double[]> points = [];
        Estimate(new Box(dimension, -1, 1), estimator, true, new double[dimension], 1, count, (x, _) =>
        {
            points.Add([.. x]);
            return 0;
        });
        return [.. points.Where((_, i) => i % 2 == 0)];
    }

    private static double[] Estimate(
        ConvexSet set, Estimator estimator, bool definedOutside, double[] at, double smoothing, int batch,
        Func<double[], int, double> objective, int seed = 0)
    {
        var run =
            new SolverContext(set, new() { Budget = long.MaxValue, DefinedOutside = definedOutside, Seed = seed });
        var (gradient, point) = (new BatchGradient(run, estimator), new double[at.Length]);
        Assert.True(gradient.TryBegin(at, batch, smoothing));
        while (gradient.MoveNext())
        {
            for (var i = 0; i < gradient.Samples.Count; i++)
            {
                gradient.Samples.WritePoint(i, point);
                gradient.Samples.Values[i] = objective(point, gradient.Samples.Seed(i));
            }
        }
        return gradient.Mean.ToArray();
    }
}
