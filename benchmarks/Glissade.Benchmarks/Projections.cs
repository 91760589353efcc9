using Glissade.Numerics;
using Glissade.Sets.Projections;
using Glissade.Sets.Shapes;

namespace Glissade.Benchmarks;

internal sealed class Projections : IBenchmark
{
    private const int Steps = 100;

    public string Name => "projections";

    public string Summary => "the proximal step of each set, directly and through linear minimisation alone";

    public void Run(string[] arguments)
    {
        Console.WriteLine($"{"set",-24} direct µs   kept µs  its oracle calls   afresh µs  its oracle calls");
        Measure("box, 100", new Box(100, 0, 1));
        Measure("simplex, 100", new Simplex(100));
        Measure("capped simplex, 100", new Simplex(100, upper: 0.05));
        Measure("L1 ball, 100", new L1Ball(100, 1));
        Measure("k-sparse, 100", new KSparse(100, 10, 1));
        Measure("Birkhoff, 10 × 10", new Birkhoff(10));
        Measure("L2 ball, 100", new L2Ball(100, 1));
        Measure("L3 ball, 100", new LpBall(100, 3, 1));
        Measure("nuclear ball, 18 × 13", new NuclearBall(18, 13, 1));
        Measure("spectraplex, 10 × 10", new Spectraplex(10));
    }

    private static void Measure(string name, ConvexSet set)
    {
        var (direct, oracle) = (set.CreateShape(), set.CreateShape());
        var (points, nearest) = (Drift(direct), new double[set.Dimension]);
        var tolerance = 1e-6 * direct.Diameter(2) * direct.Diameter(2);
        var calls = new long[2];

        void General(bool isKept)
        {
            var (before, activeSet) = (oracle.LinearMinimizations, new ActiveSet(oracle));
            foreach (var point in points)
                (isKept ? activeSet : new(oracle)).Project(point, nearest, tolerance);
            calls[isKept ? 0 : 1] = oracle.LinearMinimizations - before;
        }

        var microseconds = Array.ConvertAll(
            Timing.Interleaved(
                rounds: 3,
                () => Array.ForEach(points, point => direct.Project(point, weights: [], nearest, tolerance: 0)),
                () => General(isKept: true),
                () => General(isKept: false)),
            seconds => seconds / Steps * 1e6);
        Console.WriteLine(
            $"{name,-24} {microseconds[0],9:F2} {microseconds[1],9:F1} {(double)calls[0] / Steps,17:F1} "
            + $"{microseconds[2],11:F1} {(double)calls[1] / Steps,17:F1}");
    }

    /// <summary>A random walk that starts a diameter from the centre, in steps of a hundredth of that.</summary>
    private static double[][] Drift(Shape shape)
    {
        var points = new double[Steps][];
        for (var k = 0; k < Steps; k++)
        {
            new RandomKey(k).FillGaussian(points[k] = new double[shape.Dimension]);
            var step = (k == 0 ? 1 : 0.01) * shape.Diameter(2) / Vec.Norm(points[k]);
            Vec.Move(k == 0 ? shape.Center : points[k - 1], step, points[k], points[k]);
        }
        return points;
    }
}
