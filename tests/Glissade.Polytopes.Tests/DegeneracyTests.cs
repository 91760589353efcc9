using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Tests.Sets;

namespace Glissade.Polytopes.Tests;

/// <summary>Polytopes in which many constraints meet in one point, and then only to rounding.</summary>
public class DegeneracyTests
{
    [Theory]
    [InlineData(8, 0, 0)]
    [InlineData(0, 9, 0)]
    [InlineData(0, 0, 1e5)]
    public void Other_units_and_origins_leave_the_shape_as_it_was(int variableDigits, int rowDigits, double offset)
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var (set, plain) = (Draw(seed, variableDigits, rowDigits, offset), Draw(seed, 0, 0, 0));
            var (domain, random) = (new Domain(set), new Random(seed));
            double[] center = [.. domain.Center], direction = random.Vector(set.Dimension, -1, 1);
            var projected = center.Plus(100 * domain.Diameter(), direction);
            domain.Project(projected, projected);
            domain.KeepInHull(direction);
            var probe =
                center.Plus(domain.AffineDimension > 0 ? domain.InnerRadius / Vec.Norm(direction) : 0, direction);

            Assert.Equal(new Domain(plain).AffineDimension, domain.AffineDimension);
            foreach (var point in new[] { projected, probe })
            {
                domain.ToUser(point, holdBounds: true);
                Assert.True(set.Contains(point, 1e-12 + 1e-14 * offset));
            }
        }
    }

    private static Polytope Draw(int seed, int variableDigits, int rowDigits, double offset)
    {
        var random = new Random(seed);
        var dimension = random.Next(2, 14);
        double[] Draw(Func<double, double> map) => [.. random.Vector(dimension, -1, 1).Select(map)];
        double[] units = Draw(u => Math.Pow(10, variableDigits * u)), origin = Draw(u => offset * u);
        var common = Draw(u => Math.Floor(2 * u + 2) / 3);

        List<LinearConstraint> constraints = [];
        for (var count = random.Next(1, 2 * dimension); count > 0; count--)
        {
            var size = Math.Pow(10, rowDigits * (2 * random.NextDouble() - 1));
            var row = Draw(u => random.Next(2) * Math.Round(3 * u) * 0.1 * size);
            double[] coefficients = [.. row.Zip(units, (coefficient, unit) => coefficient / unit)];
            var value = Vec.Dot(row, common) + Vec.Dot(coefficients, origin);
            constraints.Add(random.Next(6) switch
            {
                0 => LinearConstraint.Exactly(coefficients, value),
                1 => LinearConstraint.AtLeast(coefficients, value),
                2 => LinearConstraint.AtMost(coefficients, value),
                _ => new(coefficients, value - 0.3 * size, value + 0.2 * size),
            });
        }
        return new(origin, origin.Plus(1, units), constraints);
    }
}
