using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Glissade.Cli.Problems;
using Glissade.Planning;
using Glissade.Recording;

namespace Glissade.Cli.Runs;

/// <summary>
/// What a run's folder says besides its journal and its copy of the problem file. These names are the stored format.
/// </summary>
/// <param name="Format">Changes only if an older release would misread the folder.</param>
/// <param name="Started">When <c>solve</c> began.</param>
/// <param name="Problem">The problem file's full path.</param>
/// <param name="ProblemFromHere">Its path from the run's folder, which still holds when both are moved.</param>
/// <param name="Budget">The budget at first; the journal has any later one.</param>
/// <param name="Seed">The seed, wherever it came from.</param>
/// <param name="Inputs">The digests of the tables and the template, by their paths from the problem.</param>
/// <param name="Programs">Likewise, of the files that the objective's build names, or else its arguments.</param>
/// <param name="Names">One name a variable.</param>
/// <param name="Extent">Their ranges.</param>
/// <param name="Method">As the command line gave it, like all that follows.</param>
/// <param name="Workers">The calls at once.</param>
/// <param name="BatchWidth">The calls a batch.</param>
/// <param name="TimeLimit">In seconds.</param>
/// <param name="Outputs">As the problem file gave them.</param>
/// <param name="Asynchronous">As the command line gave it.</param>
/// <param name="EarlierLeftOut">The earlier calls that the run's copy lacks, if there were too many to keep.</param>
/// <param name="Fit">The loss and any observations, which give the journal's residuals their meaning.</param>
/// <param name="Rules">As the problem file gave them.</param>
/// <param name="ByHand">Whether it is a study.</param>
internal sealed record RunInfo(
    int Format, DateTimeOffset Started, string Problem, string ProblemFromHere, long Budget, long Seed,
    Dictionary<string, string> Inputs, Dictionary<string, string> Programs, string[] Names, Extent Extent,
    string? Method = null, int? Workers = null, int? BatchWidth = null, double? TimeLimit = null,
    StoredOutput[]? Outputs = null, bool? Asynchronous = null, StoredCount? EarlierLeftOut = null,
    StoredFit? Fit = null, RuleSpec[]? Rules = null, bool? ByHand = null)
{
    // Format 2 has infinities in its extent, and format 3 a fit, choices, a study or a front. A run keeps to the
    // earliest that it can.
    private const int FirstFormat = 1, OpenFormat = 2, CurrentFormat = 3;

    public static RunInfo Of(Problem problem, Overrides given, Extent extent, string folder) => new(
        problem.Options is { Fit: not null } or { IsTradeoff: true } || problem.Choices.Count > 0 || problem.IsByHand
            ? CurrentFormat
            : extent.Lower.Concat(extent.Upper).All(double.IsFinite) ? FirstFormat
            : OpenFormat,
        DateTimeOffset.Now, problem.Path, Relative(folder, problem.Path), problem.Options.Budget,
        problem.Options.Seed, Digests(problem.Folder, problem.Files),
        Digests(problem.Folder, problem.Objective.Build ?? problem.Objective.Arguments), [.. problem.Names], extent,
        given.Method, given.Workers, given.BatchWidth, given.TimeLimit?.TotalSeconds,
        problem.Options.Outputs is [_, ..] outputs ? [.. outputs.Select(StoredOutput.Of)] : null, given.Asynchronous,
        StoredCount.Of(SelectedCalls.LeftOutOf(problem.Options.Earlier)), StoredFit.Of(problem.Options.Fit),
        problem.Rules.Count > 0 ? [.. problem.Rules] : null, problem.IsByHand ? true : null);

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, RunFolder.InfoName));

    /// <summary>The runs in a folder of runs, by name: oldest first, unless the user named them.</summary>
    public static string[] RunsUnder(string folder) => Directory.Exists(folder)
        ? [.. Directory.EnumerateDirectories(folder, "*", new EnumerationOptions()).Where(IsIn).Order()]
        : [];

    public static RunInfo Read(string folder)
    {
        var path = Path.Combine(folder, RunFolder.InfoName);
        if (!IsIn(folder))
        {
            throw new InputException(
                !Path.Exists(folder) ? $"{Wording.Excerpt(folder, 500)}: there is no such folder."
                : RunsUnder(folder) is [.., var last] ? $"{folder} holds runs; name one of them, such as {last}."
                : $"{folder} is not a run's folder: it has no {RunFolder.InfoName}.");
        }
        try
        {
            using var file = File.OpenRead(path);
            using var json = JsonDocument.Parse(file);
            if (json.RootElement.GetProperty("format").GetInt32() is > CurrentFormat and var format)
                throw new InputException($"{folder} has format {format}, which needs a later release of Glissade.");
            return json.Deserialize(RunJson.Default.RunInfo) is { } info && info.IsSound()
                ? info
                : throw new JsonException("Its values contradict each other.");
        }
        catch (Exception error) when (RunFolder.IsFileFault(error)
            || error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{path} cannot be read. {error.Message}");
        }
    }

    /// <summary>Null for anything that is not a readable file of modest size.</summary>
    public static string? Digest(string path)
    {
        try
        {
            return new FileInfo(path) is { Exists: true, Length: > 0 and <= Limits.FileMegabytes << 20 }
                ? Convert.ToHexStringLower(SHA256.HashData(new UserFile(path).Bytes()))
                : null;
        }
        catch (Exception error) when (RunFolder.IsFileFault(error) || error is InputException)
        {
            return null;
        }
    }

    /// <summary>Refuses the journal of another run.</summary>
    public void RequireMatch(Entry.Header header, string folder)
    {
        if ((header.Dimension, header.Loss, header.Observations) != (Names.Length, Fit?.Loss, Fit?.ToOptions().Hash))
            throw new InputException($"{folder}: its journal and its {RunFolder.InfoName} belong to different runs.");
    }

    /// <exception cref="FormatException">A formula has been damaged.</exception>
    public Rule[] ToRules() => [.. (Rules ?? []).Select(rule => rule.ToRule(Names[..Extent.Numbers], choices: []))];

    public string ToJson() => JsonSerializer.Serialize(this, RunJson.Default.RunInfo);

    public static string Relative(string from, string path) =>
        Path.GetRelativePath(from, path).Replace(Path.DirectorySeparatorChar, '/');

    private static Dictionary<string, string> Digests(string folder, IEnumerable<string> files)
    {
        Dictionary<string, string> digests = [];
        foreach (var path in files.Select(file => Path.Combine(folder, file)))
        {
            if (Digest(path) is { } digest)
                digests[Relative(folder, path)] = digest;
        }
        return digests;
    }

    private bool IsSound() =>
        Extent.Lower.Length == Names.Length && Extent.Upper.Length == Names.Length && Array.IndexOf(Names, null) < 0
        && (Method is null || MethodSection.Names.Contains(Method)) && Array.IndexOf(Outputs ?? [], null) < 0
        && Fit?.IsSound() != false && Extent.Numbers >= 0 && Array.IndexOf(Extent.Labels ?? [], null) < 0
        && Array.IndexOf(Rules ?? [], null) < 0 && ToRules() is not null;
}

internal sealed record StoredOutput(
    string Name, double? AtLeast = null, double? AtMost = null, double? Tolerance = null, Goal? Goal = null)
{
    public static StoredOutput Of(Output output) =>
        new(output.Name, output.AtLeast, output.AtMost, output.Tolerance, output.Goal);

    public Output ToOutput() => new(Name) { AtLeast = AtLeast, AtMost = AtMost, Tolerance = Tolerance, Goal = Goal };
}

internal sealed record StoredFit(Loss Loss, double[]? Observed = null, double[]? Errors = null)
{
    public static StoredFit? Of(FitOptions? fit) =>
        fit is null ? null : new(fit.Loss, fit.Observed?.ToArray(), fit.Errors?.ToArray());

    public FitOptions ToOptions() => new() { Loss = Loss, Observed = Observed, Errors = Errors };

    public bool IsSound() =>
        Observed?.Any(double.IsFinite) != false && (Errors is null || Errors.Length == Observed?.Length);
}

internal sealed record StoredCount(int Outside, int Incomplete, int Older)
{
    public static StoredCount? Of(EarlierCount count) =>
        count.Skipped > 0 ? new(count.Outside, count.Incomplete, count.Older) : null;

    public EarlierCount ToCount() => new(Used: 0, Outside, Incomplete, Older);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(LowerCase<Loss>), typeof(LowerCase<LimitKind>)])]
[JsonSerializable(typeof(RunInfo))]
[JsonSerializable(typeof(StoredCall))]
[JsonSerializable(typeof(StoredExplanation))]
internal sealed partial class RunJson : JsonSerializerContext;
