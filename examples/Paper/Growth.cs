namespace Paper;

/// <summary>Theorem 1 says that calls grow no faster than d / ε². This measures how they do grow.</summary>
internal static class Growth
{
    private static readonly double[] Accuracies = [0.4, 0.2, 0.1, 0.05];
    private static readonly int[] Dimensions = [8, 16, 32, 64];

    public static void Draw(string folder, long calls)
    {
        Kinked[] byAccuracy = [.. Accuracies.Select(epsilon => new Kinked(8, Kinked.Scaled(epsilon, calls)))];
        Kinked[] byDimension = [.. Dimensions.Select(d => new Kinked(d, Kinked.Scaled(0.2, calls)))];
        var runs = byAccuracy.Union(byDimension).OrderByDescending(problem => problem.Forecast.Calls)
            .SelectMany(_ => Kinked.Seeds, (problem, seed) => (Problem: problem, Seed: seed)).ToList();
        var bar = new ProgressBar("growth", runs.Sum(run => run.Problem.Forecast.Calls));
        var traces = runs.Zip(bar.RunAll(runs, run => run.Problem.Solve(run.Seed, bar)))
            .ToLookup(pair => pair.First.Problem, pair => pair.Second);

        Panel("growth-accuracy", "Calls against accuracy, d = 8", "1/ε", byAccuracy, problem => 1 / problem.Epsilon);
        Panel("growth-dimension", $"Calls against dimension, ε = {byDimension[0].Epsilon:g2}", "d", byDimension,
            problem => problem.Dimension);

        void Panel(string file, string title, string across, Kinked[] problems, Func<Kinked, double> place)
        {
            List<(double, double)> asked = [], needed = [];
            foreach (var problem in problems)
            {
                var (enough, last) = Summarize([.. traces[problem]], problem.Epsilon);
                asked.Add((place(problem), problem.Forecast.Calls));
                needed.Add((place(problem), enough));
                Console.WriteLine(
                    $"d {problem.Dimension,2}, epsilon {problem.Epsilon,-4:g2}: within epsilon from {enough} calls on; "
                    + $"error {last:g2} after the theorem's {problem.Forecast.Calls}");
            }
            Console.WriteLine($"Exponent in {across}: {Exponent(asked):F2} asked for, {Exponent(needed):F2} needed");
            new Chart(title, across, "calls")
                .Add($"asked for by the theorem: slope {Exponent(asked):F2}", asked)
                .Add($"needed in fact: slope {Exponent(needed):F2}", needed)
                .Save(folder, file);
        }
    }

    /// <summary>The calls from which the mean error stays within ε, and the mean error at the end.</summary>
    private static (double Calls, double Error) Summarize(Trace[] traces, double epsilon)
    {
        var errors = traces[0].Marks.Select((_, i) => traces.Average(trace => trace.Marks[i].Error)).ToList();
        var first = errors.FindLastIndex(error => error > epsilon) + 1;
        return (first < errors.Count ? traces[0].Marks[first].Calls : double.NaN, errors[^1]);
    }

    /// <summary>The least-squares slope on logarithmic axes.</summary>
    private static double Exponent(List<(double X, double Y)> points)
    {
        var middle = points.Average(point => Math.Log(point.X));
        return points.Sum(point => (Math.Log(point.X) - middle) * Math.Log(point.Y))
            / points.Sum(point => Math.Pow(Math.Log(point.X) - middle, 2));
    }
}
