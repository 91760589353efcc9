using Glissade.Numerics;

namespace Glissade.Benchmarks;

internal sealed class InnerStep : IBenchmark
{
    private const int D = 100, Iterations = 2_000;

    public string Name => "inner-step";

    public string Summary => "ZO-SCGS on the simplex at small batches, by the exact inner step and by Algorithm 2";

    public void Run(string[] arguments)
    {
        var set = new Simplex(D);
        double[] optimum = [.. Enumerable.Range(1, D).Select(i => 2.0 * i / (D * (D + 1)))];
        Console.WriteLine("batch  exact ns a call  printed ns a call  printed/exact");
        foreach (var batch in new[] { 1, 10, 100 })
        {
            var calls = 2 * batch * Iterations;
            var seconds = Timing.Interleaved(rounds: 3, () => Solve(printed: false), () => Solve(printed: true));
            var ns = Array.ConvertAll(seconds, time => time / calls * 1e9);
            Console.WriteLine($"{batch,5} {ns[0],16:F0} {ns[1],18:F0} {ns[1] / ns[0],14:F1}");

            void Solve(bool printed) => Optimizer.Minimize(x => Vec.Distance(x, optimum), set, new()
            {
                Budget = calls,
                Noise = Noise.None,
                Method = new ZoScgs { Smoothness = 1e4, Batch = batch, PrintedInnerLoop = printed },
            });
        }
    }
}
