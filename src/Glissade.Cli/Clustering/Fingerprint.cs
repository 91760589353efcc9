using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Clustering;

/// <summary>
/// A hash of what a node and a coordinator must agree on: the variables, their options, the set, the objective, its
/// outputs, what a fit observes, the tables and the template. Layout, line ends, comments, the start, rules, time-outs,
/// the values of the outputs' limits, a fit's loss and the settings of the run play no part.
/// </summary>
internal static class Fingerprint
{
    public static string Of(Problem problem)
    {
        var file = Toml.Parse(new TextFile(problem.Text, Encoding.UTF8), new ReadContext(problem.Path));
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var sections = (file["set"] is { } set ? Canonical(set) : "") + Canonical(file.Required("objective"));
        hash.AppendData(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(problem.Names) + sections));
        foreach (var variable in problem.Objective.Whole.Order())
            hash.AppendData(Encoding.UTF8.GetBytes($"whole {variable};"));
        foreach (var (output, pattern) in problem.Objective.Outputs)
            hash.AppendData(
                JsonSerializer.SerializeToUtf8Bytes<string[]>([output.Name, $"{output.IsRequired}", $"{pattern}"]));
        foreach (var choice in problem.Choices)
            hash.AppendData(JsonSerializer.SerializeToUtf8Bytes(choice.Labels));
        if (problem.Options.Fit is { } fit)
            hash.AppendData(Encoding.UTF8.GetBytes($"fit {fit.Hash};"));
        foreach (var path in problem.Files)
            hash.AppendData(SHA256.HashData(TextFile.Normalized(path)));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static string Canonical(Setting setting) => setting.Value switch
    {
        string text => JsonSerializer.Serialize(text),
        double real => real.ToString(CultureInfo.InvariantCulture),
        List<Setting> items => $"[{string.Join(',', items.Select(Canonical))}]",
        Section section => $"{{{string.Join(',', Lines(section).Order(StringComparer.Ordinal))}}}",
        _ => setting.ToString(),
    };

    private static IEnumerable<string> Lines(Section section) =>
        from pair in section.Settings
        where !RecordedProblem.ExecutionKeys.Contains(pair.Value.Key)
        select $"{JsonSerializer.Serialize(pair.Key)}:{Canonical(pair.Value)}";
}
