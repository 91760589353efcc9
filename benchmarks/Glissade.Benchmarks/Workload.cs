using Glissade.Numerics;

namespace Glissade.Benchmarks;

/// <summary>The run that the benchmarks of the paper's path share: ZO-SCGS on a box, with all its constants.</summary>
internal static class Workload
{
    public const double Smoothing = 1e-6;

    /// <summary>Next to free, so that what is timed is the solver.</summary>
    public static double Trivial(ReadOnlySpan<double> x) => x[0] * x[0] + x[^1];

    public static OptimizerOptions Options(long calls, int batch) => new()
    {
        Budget = calls,
        Noise = Noise.None,
        Method = new ZoScgs { Smoothness = 100, Batch = batch, Smoothing = Smoothing },
    };

    /// <summary>What no implementation can avoid: draw a direction, measure it, write two points, accumulate.</summary>
    public static void Bare(int d, int pairs)
    {
        double[] center = new double[d], direction = new double[d], point = new double[d], sum = new double[d];
        var random = new RandomKey(0);
        for (var pair = 0; pair < pairs; pair++)
        {
            random[pair].FillGaussian(direction);
            var step = Smoothing / Vec.Norm(direction);
            Vec.Move(center, step, direction, point);
            Vec.Move(center, -step, direction, point);
            Vec.Move(sum, step, direction, sum);
        }
    }
}
