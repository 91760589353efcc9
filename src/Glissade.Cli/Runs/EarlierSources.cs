using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Cli.Problems.Tables;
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
        EarlierCall[] calls = [.. problem.Earlier.SelectMany(source => Read(source, problem, warnings))];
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

    public static Problem WithCopyFrom(this Problem problem, string folder)
    {
        var path = Path.Combine(folder, RunFolder.EarlierName);
        return problem.Earlier.Count == 0 ? problem : OrExplain(path, () =>
        {
            var stored = File.ReadLines(path).Select(line =>
                JsonSerializer.Deserialize(line, RunJson.Default.StoredCall) ?? throw new JsonException());
            var calls =
                stored.Select(call => new EarlierCall(call.X, call.Value) { Outputs = call.Outputs, Seed = call.Seed });
            return problem with { Options = problem.Options with { Earlier = [.. calls] } };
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
        return runs.SelectMany(run => OrExplain(run, () => ReadRun(run, problem)));
    }

    private static List<EarlierCall> ReadRun(string folder, Problem problem)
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
        var (calls, columns) = (new List<EarlierCall>(), Array.Empty<int>());
        var failed = new EarlierCall(new double[names.Length], double.NaN);
        foreach (var entry in new JournalReader(file).Entries())
        {
            if (entry is Entry.Header header)
                columns = OutputColumns(header);
            else if (entry is Entry.Call call)
                calls.Add(call is { X: { } x, Value: { } value } ? Reordered(x, value, call) : failed);
        }
        return calls;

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
