using Glissade.Methods.Paper;
using Glissade.Sets;

namespace Glissade.Tests;

public class SlidingTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_step_stays_in_the_set_and_meets_the_gap_condition_at_every_vertex(bool asPrinted)
    {
        const int D = 6;
        var axes = Enumerable.Range(0, D).Select(i => Point(j => i == j ? 1 : 0)).ToArray();
        (ConvexSet Set, double[][] Vertices)[] sets =
        [
            (new Simplex(D), axes),
            (new L1Ball(D, radius: 1), [.. axes, .. axes.Select(axis => Point(j => -axis[j]))]),
            (new Box(D, 0, 1), [.. Enumerable.Range(0, 1 << D).Select(bits => Point(j => (bits >> j) & 1))]),
        ];
        var random = new Random(3);
        foreach (var (set, vertices) in sets)
        {
            var sliding = new Sliding(new Domain(set), asPrinted);
            double[] y = [.. vertices[0]];
            for (var trial = 0; trial < 100; trial++)
            {
                double[] g = Point(_ => random.NextDouble() - 0.5), u = [.. y];
                var eta = Math.Pow(10, 4 * random.NextDouble() - 2);
                var beta = eta * Math.Pow(10, -3 * random.NextDouble());

                Assert.True(sliding.Step(g, u, eta, beta));

                Assert.True(set.Contains(u));
                var gap = vertices.Max(v => Point(j => (g[j] + eta * (u[j] - y[j])) * (u[j] - v[j])).Sum());
                Assert.InRange(gap, -1e-12, beta + 1e-12);
                y = u;
            }
        }

        static double[] Point(Func<int, double> coordinate) => [.. Enumerable.Range(0, D).Select(coordinate)];
    }

    [Fact]
    public void The_printed_loop_stops_at_its_cap_and_the_run_says_so()
    {
        // The objective is flat until β / η is tiny. Then it sends y to a face, where Frank–Wolfe steps zigzag.
        var calls = 0;

        var best = Optimizer.Minimize(x => ++calls < 200_000 ? 0 : 2e-5 * x[0], new Simplex(3), new()
        {
            Budget = 200_100,
            Noise = Noise.None,
            Method = new ZoScgs { Smoothness = 1, Batch = 1, PrintedInnerLoop = true },
        });

        Assert.Contains(best.Notes, note => note.Contains("cap", StringComparison.Ordinal));
    }
}
