using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Clustering;

/// <summary>
/// A hash of what a node and a coordinator must agree on: the variables, the set, the objective, the table and the
/// template. Layout, comments, the start and the settings of the run play no part.
/// </summary>
internal static class Fingerprint
{
    public static string Of(Problem problem)
    {
        var file = Toml.Parse(new TextFile(problem.Text, Encoding.UTF8), new Reading(problem.Path));
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(problem.Names)));
        hash.AppendData(Encoding.UTF8.GetBytes(Canonical(file.Required("set")) + Canonical(file.Required("objective"))));
        foreach (var path in problem.Files)
            hash.AppendData(SHA256.HashData(File.ReadAllBytes(path)));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static string Canonical(Setting setting) => setting.Value switch
    {
        string text => JsonSerializer.Serialize(text),
        List<Setting> items => $"[{string.Join(',', items.Select(Canonical))}]",
        Section section => $"{{{string.Join(',', section.Settings.Select(Canonical).Order(StringComparer.Ordinal))}}}",
        _ => setting.ToString(),
    };

    private static string Canonical(KeyValuePair<string, Setting> pair) =>
        $"{JsonSerializer.Serialize(pair.Key)}:{Canonical(pair.Value)}";
}
