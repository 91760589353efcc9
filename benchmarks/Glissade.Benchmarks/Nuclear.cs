using Glissade.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Glissade.Benchmarks;

internal sealed class Nuclear : IBenchmark
{
    private const int Size = 500;

    public string Name => "nuclear";

    public string Summary => "the nuclear ball's linear minimisation against a full SVD, at 500 × 500";

    public void Run(string[] arguments)
    {
        // Pure noise is the hard case: its top singular values crowd together.
        double[] direction = new double[Size * Size], vertex = new double[Size * Size];
        new RandomKey(1).FillGaussian(direction);
        var (ball, own) = (new NuclearBall(Size, Size, 1), new Svd(Size, Size));
        var (matrix, top) = (Matrix<double>.Build.DenseOfRowMajor(Size, Size, direction), 0.0);
        Control.UseSingleThread();

        var seconds = Timing.Interleaved(
            rounds: 5,
            () => ball.MinimizeLinear(direction, vertex),
            () => top = matrix.Svd().S[0],
            () => own.NuclearNorm(direction));

        var error = Math.Abs(Vec.Dot(direction, vertex) / top + 1);
        Console.WriteLine($"linear minimisation  {seconds[0] * 1e3,7:F1} ms, relative error {error:0e0}");
        foreach (var (whose, time) in new[] { ("Math.NET", seconds[1]), ("Glissade", seconds[2]) })
            Console.WriteLine($"{whose}'s full SVD  {time * 1e3,7:F1} ms, {time / seconds[0]:F0} times as long");
    }
}
