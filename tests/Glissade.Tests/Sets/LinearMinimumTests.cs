using Glissade.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Glissade.Tests.Sets;

public class LinearMinimumTests
{
    [Fact]
    public void A_ball_of_the_1_norm_moves_its_centre_along_the_steepest_axis()
    {
        var ball = new L1Ball([1, 1], 2);

        Assert.Equal([1, 3], ball.Vertex(1, -3));
        Assert.Equal([-1, 1], ball.Vertex(3, 1));
    }

    [Theory]
    [InlineData(1.5, 3)]
    [InlineData(2, 2)]
    [InlineData(5, 1.25)]
    [InlineData(double.PositiveInfinity, 1)]
    public void A_ball_gives_minus_the_radius_times_the_dual_norm(double p, double dual)
    {
        double[] direction = [3, -4, 0, 1];

        var least = Vec.Dot(direction, new LpBall(4, p, 2).Vertex(direction));

        Assert.Equal(-2 * Math.Pow(Math.Pow(3, dual) + Math.Pow(4, dual) + 1, 1 / dual), least, 1e-13);
    }

    [Theory]
    [InlineData(2, 3, new double[] { 0, 0, 3, 1, 0, 0 }, -6)]
    [InlineData(3, 2, new double[] { 0, 1, 0, 0, 3, 0 }, -6)]
    [InlineData(1, 2, new double[] { 3, 4 }, -10)]
    [InlineData(2, 2, new double[] { 1, -1, -1, 1 }, -4)]
    [InlineData(2, 2, new double[] { 1, 0, 0, 1 }, -2)]
    public void The_nuclear_ball_gives_minus_the_radius_times_the_top_singular_value(
        int rows, int columns, double[] direction, double least) =>
        Assert.Equal(least, Vec.Dot(direction, new NuclearBall(rows, columns, 2).Vertex(direction)), 1e-13);

    [Theory]
    [InlineData(18, 13)]
    [InlineData(3, 200)]
    [InlineData(200, 3)]
    [InlineData(60, 60)]
    public void The_top_singular_value_is_that_of_a_full_decomposition(int rows, int columns)
    {
        var direction = new Random(rows).Vector(rows * columns, -1, 1);

        var least = Vec.Dot(direction, new NuclearBall(rows, columns, 1).Vertex(direction));

        Assert.Equal(-Matrix<double>.Build.DenseOfRowMajor(rows, columns, direction).L2Norm(), least, 1e-11);
    }

    [Fact]
    public void The_lowest_eigenvalue_is_found_when_the_next_crowd_it()
    {
        // The second difference, whose eigenvalues are 2 − 2 cos(kπ / (n + 1)), needs more steps than one basis holds.
        const int Size = 300;
        var bands = Enumerable.Range(0, Size * Size).Select(i => Math.Abs(i / Size - i % Size));
        double[] direction = [.. bands.Select(band => band switch { 0 => 2, 1 => -1, _ => 0 })];

        var least = Vec.Dot(direction, new Spectraplex(Size).Vertex(direction));

        Assert.Equal(2 - 2 * Math.Cos(Math.PI / (Size + 1)), least, 1e-10);
    }

    [Fact]
    public void The_assignment_is_the_cheapest_of_all_permutations()
    {
        const int Size = 6;
        var random = new Random(0);
        for (var trial = 0; trial < 30; trial++)
        {
            double[] costs =
                [.. random.Vector(Size * Size, -9, 9).Select(cost => trial % 2 == 0 ? cost : Math.Round(cost / 4))];
            double Cheapest(int row, int[] free) => row == Size
                ? 0
                : free.Min(column => costs[row * Size + column] + Cheapest(row + 1, [.. free.Except([column])]));

            Assert.Equal(
                Cheapest(0, [.. Enumerable.Range(0, Size)]), Vec.Dot(costs, new Birkhoff(Size).Vertex(costs)), 1e-12);
        }
    }
}
