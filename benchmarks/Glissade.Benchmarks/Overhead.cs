namespace Glissade.Benchmarks;

internal sealed class Overhead : IBenchmark
{
    private const int Batch = 100;

    public string Name => "overhead";

    public string Summary => "the solver's own time and allocation a call, against bare vector work and scalar code";

    public void Run(string[] arguments)
    {
        Console.WriteLine("     d  probes    solver ns  bare ns  scalar ns  solver/bare  scalar/solver  bytes a call");
        foreach (var (d, calls) in new[] { (100, 200_000), (10_000, 4_000) })
        {
            var set = new Box(d, -1, 1);
            var inside = Workload.Options(calls, Batch);
            var outside = inside with { DefinedOutside = true };
            var seconds = Timing.Interleaved(
                rounds: 7,
                () => Optimizer.Minimize(Workload.Trivial, set, inside),
                () => Optimizer.Minimize(Workload.Trivial, set, outside),
                () => Workload.Bare(d, calls / 2),
                () => Scalar(d, calls / 2));
            var ns = Array.ConvertAll(seconds, time => time / calls * 1e9);
            foreach (var (name, options, own) in new[] { ("feasible", inside, ns[0]), ("outside", outside, ns[1]) })
            {
                // The difference leaves out what a run allocates once.
                var bytes = (Allocated(set, options with { Budget = 2 * calls }) - Allocated(set, options)) / calls;
                Console.WriteLine(
                    $"{d,6}  {name,-8} {own,10:F0} {ns[2],8:F0} {ns[3],10:F0} {own / ns[2],12:F2} {ns[3] / own,14:F1} "
                    + $"{bytes,13:F2}");
            }
        }
    }

    private static double Allocated(ConvexSet set, OptimizerOptions options)
    {
        GC.Collect();
        var before = GC.GetAllocatedBytesForCurrentThread();
        Optimizer.Minimize(Workload.Trivial, set, options);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>The bare work as one would first write it, using both numbers of each Box–Muller draw.</summary>
    private static void Scalar(int d, int pairs)
    {
        double[] center = new double[d], direction = new double[d], point = new double[d], sum = new double[d];
        var random = new Random();
        for (var pair = 0; pair < pairs; pair++)
        {
            var squares = 0.0;
            for (var i = 0; i < d; i += 2)
            {
                var radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
                var (sine, cosine) = Math.SinCos(2 * Math.PI * random.NextDouble());
                (direction[i], direction[i + 1]) = (radius * cosine, radius * sine);
                squares += radius * radius;
            }
            var step = Workload.Smoothing / Math.Sqrt(squares);
            for (var i = 0; i < d; i++)
                point[i] = center[i] + step * direction[i];
            var difference = Workload.Trivial(point);
            for (var i = 0; i < d; i++)
                point[i] = center[i] - step * direction[i];
            difference -= Workload.Trivial(point);
            for (var i = 0; i < d; i++)
                sum[i] += difference * step * direction[i];
        }
    }
}
