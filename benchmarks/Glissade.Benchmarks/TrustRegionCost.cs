using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace Glissade.Benchmarks;

/// <summary>Argument: the Glissade.dll of another release, to time in turn with this one.</summary>
internal sealed class TrustRegionCost : IBenchmark
{
    private const int CallsPerVariable = 50, Limits = 20, Rounds = 9, WarmUpSeconds = 15;

    private static readonly Noise[] Kinds = [Noise.None, Noise.Seeded, Noise.Independent];

    public string Name => "trust-region";

    public string Summary => "the trust region's own time a call, with and without limits, beside another release";

    public void Run(string[] arguments)
    {
        Func<int, int, int, double>[] releases = [MicrosecondsPerCall, .. arguments.Select(InRelease)];
        // The JIT takes some seconds to settle on code that a short run calls only a few times.
        for (var began = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(began).TotalSeconds < WarmUpSeconds;)
        {
            foreach (var time in releases)
                _ = Kinds.Sum(noise => time(2, (int)noise, 0) + time(2, (int)noise, Limits));
        }

        Console.WriteLine($"µs a call        no limits  {Limits} limits  ratio   other release: the same; this/other");
        foreach (var n in (int[])[2, 10])
        {
            foreach (var noise in Kinds)
            {
                var runs = releases.SelectMany(time => (Func<double>[])
                    [() => time(n, (int)noise, 0), () => time(n, (int)noise, Limits)]);
                var t = Medians([.. runs]);
                Console.WriteLine($"{n,2} {noise,-12} {t[0],10:F0} {t[1],10:F0} {t[1] / t[0],6:F2}"
                    + (t.Length > 2 ? $" {t[2],10:F0} {t[3],6:F0} {t[3] / t[2],6:F2} {t[0] / t[2],10:F2}" : ""));
            }
        }
    }

    /// <summary>
    /// Rosenbrock's function, with quadratic limits of which a few bind. It uses the public API alone, and only
    /// arguments whose types every release shares.
    /// </summary>
    private static double MicrosecondsPerCall(int n, int noise, int limits)
    {
        var (calls, inCalls, began) = (0L, TimeSpan.Zero, Stopwatch.GetTimestamp());
        for (var seed = 0; seed < 20 / n; seed++)
        {
            var random = new Random(seed);
            double[] normals = [.. Enumerable.Range(0, n * limits).Select(_ => 2 * random.NextDouble() - 1)];
            var search = new Search(new Box(n, -2, 2), new()
            {
                Budget = CallsPerVariable * n,
                Seed = seed,
                Method = new TrustRegion(),
                Outputs = [.. Enumerable.Range(0, limits).Select(j => new Output($"g{j}") { AtMost = 1 })],
            });
            while (search.Ask() is { } batch)
            {
                for (var i = 0; i < batch.Count; i++, calls++)
                {
                    var (x, called) = (batch.Point(i), Stopwatch.GetTimestamp());
                    var draw = (Noise)noise == Noise.Seeded ? new Random(batch.Seed(i)) : random;
                    var value = x.Zip(x.Skip(1), (a, b) => 100 * Math.Pow(b - a * a, 2) + Math.Pow(1 - a, 2)).Sum()
                        + ((Noise)noise == Noise.None ? 0 : x.Sum(entry => (1 + entry) * draw.NextDouble()));
                    double[] outputs =
                        [.. normals.Chunk(n).Select(normal => normal.Zip(x, (a, b) => (a + 0.1 * b) * b).Sum())];
                    inCalls += Stopwatch.GetElapsedTime(called);
                    batch.Tell(i, value, outputs);
                }
            }
        }
        return (Stopwatch.GetElapsedTime(began) - inCalls).TotalMicroseconds / calls;
    }

    /// <summary>Loads this program a second time, against another library.</summary>
    private static Func<int, int, int, double> InRelease(string library)
    {
        var context = new AssemblyLoadContext(library);
        context.LoadFromAssemblyPath(Path.GetFullPath(library));
        return context.LoadFromAssemblyPath(typeof(TrustRegionCost).Assembly.Location)
            .GetType(typeof(TrustRegionCost).FullName!)!
            .GetMethod(nameof(MicrosecondsPerCall), BindingFlags.NonPublic | BindingFlags.Static)!
            .CreateDelegate<Func<int, int, int, double>>();
    }

    private static double[] Medians(Func<double>[] runs)
    {
        var times = Array.ConvertAll(runs, _ => new List<double>());
        Timing.Interleaved(Rounds, [.. runs.Select((run, i) => (Action)(() => times[i].Add(run())))]);
        return Array.ConvertAll(times, all => all.TakeLast(Rounds).Order().ElementAt(Rounds / 2));
    }
}
