using Glissade.Numerics;
using Glissade.Polytopes.Programming;
using Glissade.Tests.Sets;
using static Glissade.LinearConstraint;

namespace Glissade.Polytopes.Tests;

public class LinearProgramTests
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>The textbook rule goes round for ever on it (Beale, 1955).</summary>
    [Fact]
    public void Beales_program_does_not_cycle()
    {
        var set = new Polytope(
            4, 0, Infinity, AtMost([0.25, -8, -1, 9], 0), AtMost([0.5, -12, -0.5, 3], 0), AtMost([0, 0, 1, 0], 1));

        Assert.Equal([1, 0, 1, 0], set.Vertex(-0.75, 20, -0.5, 6), (a, b) => Math.Abs(a - b) < 1e-14);
    }

    /// <summary>The textbook rule visits all its million vertices (Klee and Minty, 1972).</summary>
    [Fact]
    public void The_skewed_cube_is_crossed()
    {
        var all = Enumerable.Range(0, 20);
        var rows = all.Select(i => AtMost(
            [.. all.Select(j => j < i ? Math.Pow(2, i - j + 1) : j == i ? 1 : 0)], Math.Pow(5, i + 1)));

        var vertex = new Polytope(20, 0, Infinity, rows).Vertex([.. all.Select(j => -Math.Pow(2, 19 - j))]);

        Assert.Equal([.. new double[19], Math.Pow(5, 20)], vertex);
    }

    [Fact]
    public void An_assignment_costs_what_the_hungarian_method_says()
    {
        const int Size = 15;
        var cells = Enumerable.Range(0, Size * Size);
        var sums = Enumerable.Range(0, 2 * Size).Select(k =>
            Exactly([.. cells.Select(cell => cell / Size == k || cell % Size == k - Size ? 1.0 : 0)], 1));
        var program = new LinearProgram(new double[Size * Size], Numbers.Repeat(Infinity, Size * Size), [.. sums]);
        var (random, vertex) = (new Random(0), new double[Size * Size]);
        for (var trial = 0; trial < 30; trial++)
        {
            double[] costs = [.. cells.Select(_ => (double)random.Next(6))];

            program.Minimize(costs, vertex);

            Assert.Equal(Vec.Dot(costs, new Birkhoff(Size).Vertex(costs)), Vec.Dot(costs, vertex), 1e-12);
        }
    }

    /// <summary>A point is optimal for any sum of the inward normals of faces that it rests on.</summary>
    [Theory]
    [InlineData(6, 1, 300)]
    [InlineData(60, 0.5, 20)]
    [InlineData(300, 0.015, 3)]
    public void A_degenerate_program_reaches_the_optimum_that_it_was_built_around(int size, double density, int seeds)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            double[] optimum = random.Vector(size, -2, 2), costs = new double[size], vertex = new double[size];
            double[] lower = [.. optimum.Select(x => random.Next(3) == 0 ? x : -Infinity)];
            List<LinearConstraint> rows = [];
            for (var k = 0; k < 2 * size; k++)
            {
                double[] row = [.. optimum.Select(_ => random.NextDouble() < density ? random.Next(-3, 4) / 7.0 : 0)];
                var slack = random.Next(3) == 0 ? 1 : 0;
                rows.Add(AtLeast(row, Vec.Dot(row, optimum) - slack));
                costs = costs.Plus(slack == 0 ? random.Next(3) : 0, row);
            }

            new LinearProgram(lower, Numbers.Repeat(Infinity, size), [.. rows]).Minimize(costs, vertex);

            Assert.Equal(Vec.Dot(costs, optimum), Vec.Dot(costs, vertex), 1e-9);
            Assert.All(rows, row => Assert.InRange(row.ValueAt(vertex), row.Lower - 1e-9, Infinity));
        }
    }

    [Fact]
    public void A_column_that_depends_on_others_gets_no_pivot()
    {
        SparseVector[] columns = [SparseVector.Of([1, 2, 0]), SparseVector.Of([2, 4, 0]), SparseVector.Of([1, 1, 1])];

        Assert.Single(new Elimination(columns).Pivots, pivot => pivot is null);
    }
}
