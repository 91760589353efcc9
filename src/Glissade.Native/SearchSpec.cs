namespace Glissade.Native;

/// <summary>The options of a search, under their names in Python. The caller gives every one.</summary>
internal sealed record SearchSpec(
    long Budget, long Seed, double[]? Start, bool Maximize, Noise Noise, string Method, bool DefinedOutside,
    int[] Integer, int[] Log, OutputSpec[] Outputs, EarlierTable Earlier, double? Target, double? Tolerance,
    double? TimeLimit, int? BatchWidth, bool Asynchronous, int Workers, string? Journal, long DescriptorAddress,
    bool Snapshots, FitSpec? Fit, int[] Choices, Dictionary<int, double> Step, Dictionary<int, double[]> Values,
    RuleSpec[] Rules, string[]? Labels, bool Survey)
{
    // Three centuries: a longer time limit is as good as none, and may not fit in a TimeSpan.
    private const double MostSeconds = 1e10;

    private static Method[] Methods =>
        [new Auto(), new Adaptive(), new Bundle(), new TrustRegion(), new ZoScgs(), new Zscg()];

    public OptimizerOptions ToOptions(int dimension) => new()
    {
        Budget = Budget,
        Seed = Seed,
        Start = Start,
        Goal = Maximize ? Goal.Maximize : Goal.Minimize,
        Noise = Noise,
        Method = Array.Find(Methods, method => method.Name == Method) ?? throw new ArgumentException(
            $"method is '{Method}', but must be one of {string.Join(", ", Methods.Select(method => method.Name))}."),
        DefinedOutside = DefinedOutside,
        IntegerVariables = Integer,
        LogVariables = Log,
        ChoiceVariables = Choices,
        Steps = Step,
        Values = Values.ToDictionary(each => each.Key, IReadOnlyList<double> (each) => each.Value),
        Rules = [.. Rules.Select(rule => rule.Create())],
        Labels = Labels is null ? null : Sets.Choices.HashOf(Labels),
        Outputs = [.. Outputs.Select(output => output.Create())],
        Fit = Fit?.Create(),
        Earlier = Earlier.Read(dimension, Outputs.Length),
        Survey = Survey,
        Target = Target,
        Tolerance = Tolerance,
        TimeLimit = TimeLimit is < MostSeconds and var seconds ? TimeSpan.FromSeconds(seconds) : null,
        BatchWidth = BatchWidth,
        Asynchronous = Asynchronous,
        Workers = Workers,
    };
}

internal sealed record OutputSpec(
    string Name, double? AtLeast, double? AtMost, double? Tolerance = null, Goal? Goal = null)
{
    public Output Create() => new(Name) { AtLeast = AtLeast, AtMost = AtMost, Tolerance = Tolerance, Goal = Goal };
}
