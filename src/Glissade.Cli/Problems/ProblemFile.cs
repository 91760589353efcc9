namespace Glissade.Cli.Problems;

/// <summary>Reads a problem file. Whatever is wrong with it is an <see cref="InputException"/>.</summary>
internal static class ProblemFile
{
    private static readonly string[] RunKeys =
        ["budget", "seed", "workers", "tolerance", "time_limit", "batch_width", "asynchronous", "target", "earlier"];

    private static readonly OrderedDictionary<string, IReadOnlyList<string>> Sections = new()
    {
        ["variables"] = Variables.Keys,
        ["set"] = SetSection.Keys,
        ["objective"] = ObjectiveSection.Keys,
        ["fit"] = FitSection.Keys,
        ["run"] = RunKeys,
        ["method"] = MethodSection.Keys,
        ["outputs"] = OutputsSection.Keys,
    };

    /// <summary>The section that has such a key, if any has.</summary>
    public static string? SectionOf(string key) => Sections.FirstOrDefault(section => section.Value.Contains(key)).Key;

    /// <summary>Reads a file, or the problem.toml of a folder, and shows its warnings on standard error.</summary>
    public static Problem Load(string path, Overrides? overrides = null)
    {
        path = Directory.Exists(path) ? Path.Combine(path, "problem.toml") : path;
        using var progress = new LoadingProgress(Console.Error.WriteLine, TimeProvider.System);
        var problem = Parse(TextFile.Read(path), path, overrides ?? new(), stage => progress.Stage = stage);
        foreach (var warning in problem.Warnings)
            Console.Error.WriteLine($"warning: {warning}");
        return problem;
    }

    /// <summary>Reads a text as if it stood in a file at this path, which the paths within it start from.</summary>
    public static Problem Parse(string text, string path, Overrides? overrides = null) =>
        Parse(new TextFile(text, System.Text.Encoding.UTF8), path, overrides ?? new(), begin: _ => { });

    private static Problem Parse(TextFile source, string path, Overrides overrides, Action<string> begin)
    {
        var context = new ReadContext(path);
        var file = Toml.Parse(source, context).Allow([.. Sections.Keys]);
        var variables = Variables.Read(file.Required("variables").Section(), context);
        begin("preparing the set, step 1 of 2: the range of each variable");
        var set = SetSection.Read(file.Required("set").Section(), variables);
        var fit = FitSection.Read(file, context);
        var objective = ObjectiveSection.Read(
            file.Required("objective").Section(), variables.Names, fit.Returns, context);
        var outputs = OutputsSection.Read(file["outputs"], isCommand: objective is CommandSpec);
        objective = objective with { Outputs = outputs, Whole = variables.Integer.ToHashSet() };
        var options = Options(file, overrides) with
        {
            Fit = fit.Options,
            Start = variables.Start,
            IntegerVariables = variables.Integer,
            LogVariables = variables.Log,
            Outputs = [.. outputs.Select(output => output.Output)],
        };
        begin("preparing the set, step 2 of 2: its centre");
        DomainCheck.Run(file, variables, set, options);
        string?[] files = [variables.TablePath, (objective as CommandSpec)?.Template?.Path, fit.TablePath];
        var fullPath = Path.GetFullPath(path);
        return new(fullPath, source.Text, variables.Names, set, options, objective, [.. files.OfType<string>()])
        {
            Warnings = context.Warnings,
            Earlier = EarlierSource.Read(file.Optional("run")["earlier"], context),
        };
    }

    private static OptimizerOptions Options(Section file, Overrides overrides)
    {
        var objective = file.Required("objective").Section();
        var run = file.Optional("run").Allow(RunKeys);
        // The file's values are checked even where the command line replaces them.
        var (budget, seed) = (run["budget"]?.Whole(1), run["seed"]?.Whole(long.MinValue));
        var (workers, timeLimit) = ((int?)run["workers"]?.Whole(1, Limits.Workers), run["time_limit"]?.Seconds());
        var batchWidth = (int?)run["batch_width"]?.Whole(1, Limits.BatchWidth);
        var isAsynchronous = run["asynchronous"]?.Boolean();
        var options = new OptimizerOptions
        {
            Budget = overrides.Budget ?? budget ?? throw run.Error("[run] needs the key 'budget': how many calls?"),
            Seed = overrides.Seed ?? seed ?? Random.Shared.Next(),
            Workers = overrides.Workers ?? workers ?? 1,
            TimeLimit = overrides.TimeLimit ?? timeLimit,
            Tolerance = run["tolerance"]?.Number(),
            Target = run["target"]?.Number(),
            BatchWidth = overrides.BatchWidth ?? batchWidth,
            Asynchronous = overrides.Asynchronous ?? isAsynchronous ?? false,
            Goal = objective["goal"]?.Choice<Goal>() ?? Goal.Minimize,
            Noise = objective["noise"]?.Choice<Noise>() ?? Noise.Auto,
            DefinedOutside = objective["defined_outside"]?.Boolean() ?? false,
            Method = MethodSection.Read(file.Optional("method"), overrides.Method),
        };
        run.Check(options.Validate);
        return options;
    }
}
