namespace Glissade.Cli.Problems;

/// <summary>Reads a problem file. Whatever is wrong with it is an <see cref="InputException"/>.</summary>
internal static class ProblemFile
{
    public static Problem Load(string path, Overrides? overrides = null) => Parse(TextFile.Read(path), path, overrides);

    /// <summary>Reads a text as if it stood in a file at this path, which the paths within it start from.</summary>
    public static Problem Parse(string text, string path, Overrides? overrides = null)
    {
        var file = Toml.Parse(text, path).Allow("variables", "set", "objective", "run", "method");
        var variables = file.Required("variables").Section().Allow("names", "count", "start");
        string[] names = variables.OneOf("names", "count") == "names"
            ? [.. variables.Required("names").List("names").Select(name => name.Text())]
            : [.. Enumerable.Range(1, variables.Required("count").Count()).Select(i => $"x{i}")];
        var box = file.Required("set").Section().Allow("kind", "lower", "upper");
        box.Required("kind").Choice("box");
        var set = box.Checked(() => new Box(names.Length, box.Required("lower").Number(), box.Required("upper").Number()));
        var objective = file.Required("objective").Section().Allow("worker", "goal", "noise", "defined_outside", "timeout");
        var spec = new WorkerSpec([.. objective.Required("worker").List("arguments").Select(word => word.Text())])
        {
            Timeout = objective["timeout"]?.Seconds(),
        };
        var options = Options(file, overrides ?? new()) with { Start = variables["start"]?.Spread(names.Length) };
        return new(Path.GetFullPath(path), text, names, set, options, spec, []);
    }

    private static OptimizerOptions Options(Section file, Overrides overrides)
    {
        var objective = file.Required("objective").Section();
        var run = file.Optional("run").Allow("budget", "seed", "workers", "tolerance", "time_limit", "batch_width");
        // The file's values are checked even where the command line replaces them.
        var (budget, seed) = (run["budget"]?.Whole(1), run["seed"]?.Whole(long.MinValue));
        var (workers, timeLimit) = ((int?)run["workers"]?.Whole(1, Limits.Workers), run["time_limit"]?.Seconds());
        var options = new OptimizerOptions
        {
            Budget = overrides.Budget ?? budget ?? throw run.Error("[run] needs the key 'budget': the most calls to make."),
            Seed = overrides.Seed ?? seed ?? Random.Shared.Next(),
            Workers = overrides.Workers ?? workers ?? 1,
            TimeLimit = overrides.TimeLimit ?? timeLimit,
            Tolerance = run["tolerance"]?.Number(),
            BatchWidth = (int?)run["batch_width"]?.Whole(1, int.MaxValue),
            Goal = objective["goal"]?.Choice<Goal>() ?? Goal.Minimize,
            Noise = objective["noise"]?.Choice<Noise>() ?? Noise.Auto,
            DefinedOutside = objective["defined_outside"]?.Boolean() ?? false,
            Method = MethodSection.Read(file.Optional("method"), overrides.Method),
        };
        run.Check(options.Validate);
        return options;
    }
}
