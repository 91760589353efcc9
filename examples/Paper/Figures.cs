namespace Paper;

/// <summary>The paper's three figures.</summary>
internal static class Figures
{
    private static readonly string[] Methods = ["zo-scgs", "zscg"], Sweep = ["theory", "10000", "1000", "100", "10"];

    public static void Draw(string folder, long calls)
    {
        (string, string)[] theory =
            [("zo-scgs", "theory"), ("zscg", "theory"), ("zo-scgs", "theory-unit"), ("zo-scgs", "theory-exact")];
        (string Method, string Batch)[] runs =
            [.. Sweep.Reverse().SelectMany(_ => Methods, (batch, method) => (method, batch)).Union(theory)];
        var (problem, bar) = (new Quadratic(), new ProgressBar("figures", runs.Length * calls));
        var traces = runs.Zip(bar.RunAll(runs, run =>
        {
            var trace = new Trace(x => problem.Error(x), bar);
            return trace.End(problem.Solve(run.Method, run.Batch, calls, workers: 1, trace));
        })).ToDictionary();

        (string, string)[] hundred = [("zo-scgs", "100"), ("zscg", "100")];
        Panel("1a", "Theoretical batches", "calls", theory);
        Panel("1b", "Theoretical batches", "iterations", theory);
        Panel("2a", "Batch 100", "calls", hundred);
        Panel("2b", "Batch 100", "iterations", hundred);
        Panel("3a", "ZO-SCGS by batch", "calls", [.. Sweep.Append("theory-unit").Select(batch => ("zo-scgs", batch))]);
        Panel("3b", "ZSCG by batch", "calls", [.. Sweep.Select(batch => ("zscg", batch))]);

        foreach (var ((method, batch), trace) in traces.OrderBy(pair => pair.Key.Method))
        {
            var (iterations, made, error) = trace.Marks[^1];
            Console.WriteLine($"{method,-8} {batch,-12} error {error:g2}, {iterations} iterations, {made} calls");
        }

        void Panel(string number, string title, string across, (string Method, string Batch)[] lines)
        {
            var chart = new Chart($"{number}. {title}", across, "f(x) − f*");
            foreach (var line in lines)
            {
                chart.Add(Label(line.Method, line.Batch), traces[line].Marks.Select(
                    mark => ((double)(across == "calls" ? mark.Calls : mark.Iterations), mark.Error)));
            }
            chart.Save(folder, $"figure-{number}");
        }
    }

    private static string Label(string method, string batch) => method.ToUpperInvariant() + (method, batch) switch
    {
        ("zo-scgs", "theory") => ", theory as printed",
        (_, "theory-unit") => ", theory without M2",
        (_, "theory-exact") => ", theory, exact inner step",
        _ => $", {batch}",
    };
}
