namespace Paper;

/// <summary>
/// The paper allows a deterministic error |δ(x)| ≤ Δ of about ε² / √d. This raises Δ until ε is missed.
/// </summary>
internal static class Adversary
{
    private static readonly string[] Kinds = ["ripple", "scramble"];
    private static readonly double[] Multiples = [0.25, 1, 2, 4, 8, 16, 64, 256, 1024, 4096, 16384];

    public static void Draw(string folder, long calls)
    {
        var problem = new Kinked(Dimension: 8, Kinked.Scaled(0.2, calls));

        // M₂ and D make the paper's level a value of f.
        var allowed = Math.Pow(problem.Epsilon, 2) / Math.Sqrt(problem.Dimension) / Kinked.Lipschitz / Kinked.Diameter;
        double[] levels = [.. Multiples.Select(multiple => multiple * allowed)];
        var runs = (from kind in Kinds from level in levels from seed in Kinked.Seeds select (kind, level, seed))
            .ToList();
        var bar = new ProgressBar("noise", runs.Count * problem.Forecast.Calls);
        var width = problem.Smoothing / Math.Sqrt(problem.Dimension);
        var errors = runs.Zip(bar.RunAll(runs, run => problem.Solve(
            run.seed, bar, x => run.level * (run.kind == "ripple" ? Ripple(x, width) : Scramble(x)))))
            .ToLookup(pair => (pair.First.kind, pair.First.level), pair => pair.Second.Marks[^1].Error);

        var chart = new Chart($"Adversarial noise, d = 8, ε = {problem.Epsilon:g2}", "Δ", "f(x) − f*");
        foreach (var kind in Kinds)
        {
            var line = levels.Select(level => (Level: level, Error: errors[(kind, level)].Average())).ToList();
            chart.Add(kind, line);
            var held = line.TakeWhile(point => point.Error <= problem.Epsilon).LastOrDefault().Level;
            Console.WriteLine($"{kind,-8} within epsilon up to {held:g2}, {held / allowed:g5} times the paper's level");
        }
        var least = errors.Min(group => group.Average());
        chart.Add("accuracy wanted", [(levels[0], problem.Epsilon), (levels[^1], problem.Epsilon)], isGuide: true)
            .Add("level in the paper", [(allowed, least), (allowed, problem.Epsilon)], isGuide: true)
            .Save(folder, "noise");
    }

    /// <summary>
    /// Waves across the way to the optimum, as short as smoothing lets through. They bias the gradient.
    /// </summary>
    private static double Ripple(ReadOnlySpan<double> x, double width)
    {
        var sum = 0.0;
        foreach (var coordinate in x)
            sum += coordinate;
        return Math.Sin(sum / Math.Sqrt(x.Length) / width);
    }

    /// <summary>±1 by a hash of the point, as rounding errors behave. It only adds variance.</summary>
    private static double Scramble(ReadOnlySpan<double> x) =>
        unchecked(BitConverter.DoubleToInt64Bits(x[0]) * 0x2545F4914F6CDD1D) < 0 ? -1 : 1;
}
