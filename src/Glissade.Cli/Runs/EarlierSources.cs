using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Cli.Problems.Tables;
using Glissade.Planning;
using Glissade.Recording;

namespace Glissade.Cli.Runs;

/// <summary>
/// Reads the earlier calls that a problem names. A run keeps a copy of them, since their tables and runs may have grown
/// or gone by the time it is resumed.
/// </summary>
internal static class EarlierSources
{
    public static Problem WithEarlierCalls(this Problem problem)
    {
        List<string> warnings = [];
        var all = problem.Earlier.SelectMany(source => Read(source, problem, warnings));
        var calls = EarlierSelection.Of(all, problem.Set, problem.Options);
        warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
        return problem with { Options = problem.Options with { Earlier = calls } };
    }

    public static void WriteCopy(TextWriter file, IEnumerable<EarlierCall> calls)
    {
        foreach (var call in calls)
        {
            var stored = new StoredCall([.. call.X], call.Value, [.. call.Outputs], call.Seed);
            file.WriteLine(JsonSerializer.Serialize(stored, RunJson.Default.StoredCall));
        }
    }

    public static Problem WithCopyFrom(this Problem problem, string folder, StoredCount? leftOut)
    {
        var path = Path.Combine(folder, RunFolder.EarlierName);
        return problem.Earlier.Count == 0 ? problem : OrExplain(path, () =>
        {
            var stored = File.ReadLines(path).Select(line =>
                JsonSerializer.Deserialize(line, RunJson.Default.StoredCall) ?? throw new JsonException());
            var calls =
                stored.Select(call => new EarlierCall(call.X, call.Value) { Outputs = call.Outputs, Seed = call.Seed });
            var selected = new SelectedCalls([.. calls], leftOut?.ToCount() ?? new());
            return problem with { Options = problem.Options with { Earlier = selected } };
        });
    }

    private static IEnumerable<EarlierCall> Read(EarlierSource source, Problem problem, List<string> warnings)
    {
        var path = source.Locate();
        if (!Directory.Exists(path))
            return CallsTable.Read(path, source.Settings, problem.Names, problem.Options.Outputs, warnings);
        var runs = RunInfo.IsIn(path) ? [path] : RunInfo.RunsUnder(path);
        if (runs.Length == 0)
            warnings.Add($"{path} holds no run, so it gives no earlier calls.");
        return runs.SelectMany(run => Explained(run, ReadRun(run, problem)));
    }

    private static IEnumerable<EarlierCall> ReadRun(string folder, Problem problem)
    {
        var (names, outputs) = (RunInfo.Read(folder).Names, problem.Options.Outputs);
        var places = names.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        if ((problem.Names.Except(names).FirstOrDefault() ?? names.Except(problem.Names).FirstOrDefault()) is { } odd)
        {
            throw new InputException(
                $"{folder} is a run of other variables: \"{Wording.Excerpt(odd)}\" is not in both it and the problem.");
        }

        using var file = new FileStream(
            Path.Combine(folder, RunFolder.JournalName), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        int[] columns = [];
        var failed = new EarlierCall(new double[names.Length], double.NaN);
        foreach (var entry in new JournalReader(file).Entries())
        {
            if (entry is Entry.Header header)
                columns = OutputColumns(header);
            else if (entry is Entry.Call call)
                yield return call is { X: { } x, Value: { } value } ? Reordered(x, value, call) : failed;
        }

        int[] OutputColumns(Entry.Header header)
        {
            if (header.Dimension != names.Length)
                throw new InputException(
                    $"{folder}: its journal and its {RunFolder.InfoName} belong to different runs.");
            var lacking =
                outputs.FirstOrDefault(output => output.IsLimited && header.Outputs?.Contains(output.Name) != true);
            return lacking is null
                ? [.. outputs.Select(output => Array.IndexOf(header.Outputs ?? [], output.Name))]
                : throw new InputException(
                    $"{folder} did not record the output \"{lacking.Name}\", which has a limit.");
        }

        EarlierCall Reordered(double[] x, double value, Entry.Call call) =>
            new([.. problem.Names.Select(name => x[places[name]])], value)
            {
                Outputs = [.. columns.Select(i => i < 0 ? double.NaN : call.Outputs![i])],
                Seed = call.Seed,
            };
    }

    private static IEnumerable<EarlierCall> Explained(string path, IEnumerable<EarlierCall> calls)
    {
        using var source = calls.GetEnumerator();
        while (OrExplain(path, source.MoveNext))
            yield return source.Current;
    }

    private static T OrExplain<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (RunFolder.IsFileFault(error) || error is InvalidDataException or JsonException)
        {
            throw new InputException($"The earlier calls in {path} cannot be read. {error.Message}");
        }
    }
}

/// <summary>A line of a run's copy of its earlier calls. These names are the stored format.</summary>
internal sealed record StoredCall(double[] X, double Value, double[] Outputs, int? Seed = null);
