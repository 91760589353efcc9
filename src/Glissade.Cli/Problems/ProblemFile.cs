namespace Glissade.Cli.Problems;

/// <summary>Reads a problem file. Whatever is wrong with it is an <see cref="InputException"/>.</summary>
internal static class ProblemFile
{
    private static readonly string[] RunKeys =
    [
        "budget", "seed", "workers", "tolerance", "time_limit", "batch_width", "asynchronous", "target", "earlier",
        "survey",
    ];

    private static readonly OrderedDictionary<string, IReadOnlyList<string>> Sections = new()
    {
        ["variables"] = Variables.Keys,
        ["set"] = SetSection.Keys,
        ["choices"] = [],
        ["objective"] = ObjectiveSection.Keys,
        ["fit"] = FitSection.Keys,
        ["run"] = RunKeys,
        ["method"] = MethodSection.Keys,
        ["outputs"] = OutputsSection.Keys,
        ["rules"] = RulesSection.Keys,
    };

    /// <summary>The section that has such a key, if any has.</summary>
    public static string? SectionOf(string key) => Sections.FirstOrDefault(section => section.Value.Contains(key)).Key;

    /// <summary>A file, or the problem.toml of a folder.</summary>
    public static string PathOf(string path) => Directory.Exists(path) ? Path.Combine(path, "problem.toml") : path;

    /// <summary>Reads such a file, and shows its warnings on standard error.</summary>
    public static Problem Load(string path, Overrides? overrides = null)
    {
        path = PathOf(path);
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
        var context = new ReadContext(path, overrides.Copies);
        var file = Toml.Parse(source, context).Allow([.. Sections.Keys]);
        var variables = file["variables"] is null && file.Optional("choices").Settings.Any()
            ? new([])
            : Variables.Read(file.Required("variables").Section(), context);
        var choices = ChoicesSection.Read(file.Optional("choices"), variables.Names);
        string[] names = [.. variables.Names, .. choices.Select(choice => choice.Name)];
        var rules = RulesSection.Read(file["rules"], variables.Names, names[variables.Count..]);
        begin("preparing the set, step 1 of 2: the range of each variable");
        var numbers = SetOfNumbers(file, variables);
        var fit = FitSection.Read(file, context);
        var objective = ObjectiveSection.IsByHand(file, overrides.Caller)
            ? new HandSpec()
            : ObjectiveSection.Read(file.Optional("objective"), variables.Names, choices, fit.Returns, context);
        var outputs = OutputsSection.Read(file["outputs"], objective);
        var options = Options(file, overrides, defaultBudget: objective is HandSpec ? long.MaxValue : null) with
        {
            Fit = fit.Options,
            Start = variables.Start,
            IntegerVariables = variables.Integer,
            LogVariables = variables.Log,
            Steps = variables.Steps,
            Values = variables.Values,
            Outputs = [.. outputs.Select(output => output.Output)],
        };
        begin("preparing the set, step 2 of 2: its centre");
        // A message about the start is to list only what the file does.
        if (numbers is not null && choices.Length > 0)
            DomainCheck.Run(file, variables, numbers, options with { Fit = null });
        (var set, options) =
            WithChoices(numbers, options with { Rules = [.. rules.Select(each => each.Rule)] }, choices);
        var domain = DomainCheck.Run(file, variables, set, options);
        var whole = (domain.Lattice?.Variables ?? []).Where(i => domain.LevelsOf(i)!.AreWhole);
        objective = objective with { Outputs = outputs, Whole = whole.ToHashSet(), Choices = choices };
        string?[] files = [variables.TablePath, (objective as CommandSpec)?.Template?.Path, fit.TablePath];
        return new(Path.GetFullPath(path), source.Text, names, set, options, objective, [.. files.OfType<string>()])
        {
            Warnings = context.Warnings,
            Earlier = EarlierSource.Read(file.Optional("run")["earlier"], context),
            SetOfNumbers = numbers,
            Rules = [.. rules.Select(each => each.Spec)],
        };
    }

    /// <summary>Variables that all have listed values need no set.</summary>
    private static ConvexSet? SetOfNumbers(Section file, Variables variables)
    {
        if (variables.Count == 0)
            return file["set"] is { } set ? throw set.Error("there is a [set], but no [variables] for it.") : null;
        return file["set"] is null && variables.Values.Count == variables.Count && variables.Bounds.Count == 0
            ? new Box(variables.Count, double.NegativeInfinity, double.PositiveInfinity)
            : SetSection.Read(file.Required("set").Section(), variables);
    }

    private static (ConvexSet, OptimizerOptions) WithChoices(
        ConvexSet? numbers, OptimizerOptions options, NamedChoice[] choices)
    {
        if (choices.Length == 0)
            return (numbers!, options);
        var firsts = new double[choices.Length];
        var codes = new Box(firsts, [.. choices.Select(choice => choice.Labels.Length - 1.0)]);
        return (numbers is null ? codes : new ProductSet(numbers, codes), options with
        {
            Start = options.Start is { } start ? [.. start, .. firsts] : null,
            ChoiceVariables = [.. Enumerable.Range(numbers?.Dimension ?? 0, choices.Length)],
            Labels = Sets.Choices.HashOf(choices.SelectMany(choice => choice.Labels.Prepend(choice.Name))),
        });
    }

    private static OptimizerOptions Options(Section file, Overrides overrides, long? defaultBudget)
    {
        var objective = file.Optional("objective");
        var run = file.Optional("run").Allow(RunKeys);
        // The file's values are checked even where the command line replaces them.
        var (budget, seed) = (run["budget"]?.Whole(1), run["seed"]?.Whole(long.MinValue));
        var (workers, timeLimit) = ((int?)run["workers"]?.Whole(1, Limits.Workers), run["time_limit"]?.Seconds());
        var batchWidth = (int?)run["batch_width"]?.Whole(1, Limits.BatchWidth);
        var isAsynchronous = run["asynchronous"]?.Boolean();
        var options = new OptimizerOptions
        {
            Budget = overrides.Budget ?? budget ?? defaultBudget
                ?? throw run.Error("[run] needs the key 'budget': how many calls?"),
            Seed = overrides.Seed ?? seed ?? Random.Shared.Next(),
            Workers = overrides.Workers ?? workers ?? 1,
            TimeLimit = overrides.TimeLimit ?? timeLimit,
            Tolerance = run["tolerance"]?.Number(),
            Survey = run["survey"]?.Boolean() ?? true,
            HasShortHistory = true,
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
