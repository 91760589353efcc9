using Glissade.Numerics;

namespace Glissade.Tests;

public class VecTests
{
    [Fact]
    public void Every_kernel_agrees_with_scalar_code_at_every_length()
    {
        var random = new Random(1);
        for (var length = 0; length <= 70; length++)
        {
            double[] x = Draw(random, length), y = Draw(random, length), result = new double[length];

            Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), Vec.Dot(x, y), 1e-13);
            Assert.Equal(Math.Sqrt(x.Sum(a => a * a)), Vec.Norm(x), 1e-13);
            Assert.Equal(x.Sum(Math.Abs), Vec.Norm1(x), 1e-13);
            Assert.Equal(Math.Sqrt(x.Zip(y, (a, b) => (a - b) * (a - b)).Sum()), Vec.Distance(x, y), 1e-13);
            Vec.Subtract(x, y, result);
            Assert.Equal(x.Zip(y, (a, b) => a - b), result);
            Vec.Scale(x, 0.3, result);
            Assert.Equal(x.Select(a => 0.3 * a), result);
            Vec.Move(x, 0.3, y, result);
            Assert.Equal(x.Zip(y, (a, b) => a + 0.3 * b), result);
            double[] blend = [.. x.Zip(y, (a, b) => a + 0.3 * (b - a))];
            Vec.Blend(x, y, 0.3, x);
            Assert.Equal(blend, x);
        }
    }

    [Fact]
    public void A_sum_does_not_depend_on_where_its_terms_lie_in_memory()
    {
        var x = Draw(new Random(2), 40_001);
        var room = new double[x.Length + 8];
        for (var offset = 0; offset < 8; offset++)
        {
            var moved = room.AsSpan(offset, x.Length);
            x.CopyTo(moved);
            Assert.Equal(Vec.Dot(x, x), Vec.Dot(moved, moved));
            Assert.Equal(Vec.Norm1(x), Vec.Norm1(moved));
        }
    }

    [Fact]
    public void Vectors_of_different_lengths_are_refused() =>
        Assert.ThrowsAny<ArgumentException>(() => Vec.Dot(new double[9], new double[10]));

    private static double[] Draw(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => 2 * random.NextDouble() - 1)];
}
