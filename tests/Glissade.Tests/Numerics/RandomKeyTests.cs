using Glissade.Numerics;

namespace Glissade.Tests;

public class RandomKeyTests
{
    [Fact]
    public void Every_fill_agrees_with_scalar_code_at_every_length()
    {
        for (var length = 0; length <= 130; length++)
        {
            var key = new RandomKey(length);
            double[] normal = new double[length], laplace = new double[length], signs = new double[length];
            key.FillGaussian(normal);
            key.FillLaplace(laplace);
            key.FillSigns(signs);
            for (var i = 0; i < length; i++)
            {
                int first = key.Word(i & ~16), second = key.Word(i | 16);
                var angle = Math.PI * ((second >> 8) | 1) / (1 << 24);
                var unit = (i & 16) == 0 ? Sign(second) * Math.Cos(angle) : Math.Sin(angle);
                Assert.Equal(Math.Sqrt(2 * Exponential(first)) * unit, normal[i], 5e-6);
                Assert.Equal(Sign(key.Word(i)) * Exponential(key.Word(i)), laplace[i], 5e-6);
                Assert.Equal(Sign(key.Word(i)), signs[i]);
            }
        }

        static double Sign(int word) => 1 - 2 * (word & 1);
        static double Exponential(int word) => -Math.Log(((word >>> 8) | 1) / (double)(1 << 24));
    }

    [Fact]
    public void Normal_numbers_have_the_moments_and_the_tails_of_the_normal_law()
    {
        const int Count = 400_000;
        var x = new double[Count];
        new RandomKey(0).FillGaussian(x);

        // Four standard errors each: the variances of x, x² and x⁴ are 1, 2 and 96.
        Assert.Equal(0, x.Average(), 4 * Math.Sqrt(1.0 / Count));
        Assert.Equal(1, x.Average(v => v * v), 4 * Math.Sqrt(2.0 / Count));
        Assert.Equal(3, x.Average(v => v * v * v * v), 4 * Math.Sqrt(96.0 / Count));
        Assert.Equal(0.0026998, x.Average(v => Math.Abs(v) > 3 ? 1 : 0), 4 * Math.Sqrt(0.0027 / Count));
    }

    [Fact]
    public void Neighbouring_keys_and_neighbouring_numbers_are_uncorrelated()
    {
        const int Count = 100_000;
        double[] x = new double[Count], y = new double[Count];
        new RandomKey(0)[1].FillGaussian(x);
        new RandomKey(0)[2].FillGaussian(y);

        Assert.Equal(0, Vec.Dot(x, y) / Count, 4 / Math.Sqrt(Count));
        for (var lag = 1; lag <= 33; lag++)
            Assert.Equal(0, Vec.Dot(x.AsSpan(lag), x.AsSpan(..^lag)) / Count, 4 / Math.Sqrt(Count));
    }
}
