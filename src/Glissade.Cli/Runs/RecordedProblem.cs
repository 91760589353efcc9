using System.Text;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Runs;

/// <summary>Loads the problem of a run that is resumed, and makes sure that it is still the same problem.</summary>
internal static class RecordedProblem
{
    // These say how the calls are made, not what they are.
    public static readonly string[] ExecutionKeys =
    [
        "run.budget", "run.workers", "run.time_limit",
        "objective.timeout", "objective.startup_timeout", "objective.build",
    ];

    public static Problem Load(string folder, RunInfo info, Overrides overrides)
    {
        var copy = Path.Combine(folder, RunFolder.ProblemName);
        string[] places = [Path.GetFullPath(Path.Combine(folder, info.ProblemFromHere)), info.Problem];
        // A study runs no program, so its folder can travel alone unless it needs a table.
        places = info is { ByHand: true, Inputs.Count: 0 } ? [.. places, Path.GetFullPath(copy)] : places;
        var path = places.FirstOrDefault(File.Exists) ?? throw new InputException(
            $"The problem of this run, {info.Problem}, is gone. Put it back, beside its objective; a copy is {copy}.");

        var run = RunInfo.Relative(Path.GetDirectoryName(path)!, Path.GetFullPath(folder));
        var changes = Changes(Settings(copy), Settings(path)).ToList();
        var forbidden = changes.FindAll(change => !ExecutionKeys.Contains(change.Key));
        if (forbidden.Count > 0)
            throw Refusal(path, $": {string.Join("; ", forbidden.Take(5).Select(change => change.Text))}", copy, run);
        if (changes.Exists(change => change.Key == "run.budget"))
            Warn($"run.budget has changed in {path}, but only --budget changes that of a run.");

        var problem = ProblemFile.Load(path, overrides);
        foreach (var file in Changed(problem, info.Inputs))
        {
            var original = RunFolder.CopyOf(file, problem, folder);
            if (!HaveSameText(file, original))
                throw Refusal(file, "", original, run);
        }
        // Fixing a program that crashed is a common reason to resume, so this is only a warning.
        foreach (var file in Changed(problem, info.Programs))
            Warn($"{file} has changed since the run began. If that changes the objective's values, start a new run.");
        return problem.WithCopyFrom(folder, info.EarlierLeftOut);
    }

    private static void Warn(string warning) => Console.Error.WriteLine($"warning: {warning}");

    private static InputException Refusal(string path, string how, string copy, string run) => new(
        $"{path} has changed since the run began{how}. Restore it from {copy}, or start a new run. "
        + "If the variables and the objective are the same, that can go on from this run's calls: in [run], "
        + $"add earlier = [\"{run.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"], or add the folder to that list.");

    private static IEnumerable<string> Changed(Problem problem, Dictionary<string, string> digests) =>
        from pair in digests
        let path = Path.Combine(problem.Folder, pair.Key)
        where RunInfo.Digest(path) != pair.Value
        select Path.GetFullPath(path);

    /// <summary>A run may move between systems whose checkouts differ in their line ends.</summary>
    private static bool HaveSameText(string one, string other) =>
        File.Exists(one) && File.Exists(other) && TextFile.Normalized(one).SequenceEqual(TextFile.Normalized(other));

    private static Section Settings(string path) => Toml.Parse(new(TextFile.Read(path).Text, Encoding.UTF8), new(path));

    private static IEnumerable<(string Key, string Text)> Changes(Section? before, Section? after)
    {
        var keys = (before?.Settings ?? []).Concat(after?.Settings ?? []).Select(pair => pair.Key).Distinct();
        return keys.SelectMany(key => Changes((before ?? after)!.PathOf(key), before?[key], after?[key]));
    }

    private static IEnumerable<(string Key, string Text)> Changes(string key, Setting? before, Setting? after) =>
        (before?.Value, after?.Value) switch
        {
            (Section or null, Section or null) => Changes(before?.Section(), after?.Section()),
            (List<Setting> old, List<Setting> now) when old.Count == now.Count =>
                old.Zip(now).SelectMany(pair => Changes(key, pair.First, pair.Second)),
            (long old, double now) when old == now => [],
            (double old, long now) when old == now => [],
            (var old, var now) when Equals(old, now) => [],
            (null, _) => [(key, $"{key} was not set, and is now {after}")],
            (_, null) => [(key, $"{key} was {before}, and is now left out")],
            _ => [(key, $"{after.Key} was {before}, and is now {after}")],
        };
}
