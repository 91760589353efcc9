using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Cli.Problems.Tables;
using Glissade.Planning;
using Glissade.Solving;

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
        if (problem.Options.Fit is { } fit)
            all = Valued(all, new(fit, variables: 1));
        var calls = EarlierSelection.Of(all, problem.Set, problem.Options);
        warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
        return problem with { Options = problem.Options with { Earlier = calls } };
    }

    public static void WriteCopy(TextWriter file, IEnumerable<EarlierCall> calls)
    {
        foreach (var call in calls)
        {
            var stored = new StoredCall(
                [.. call.X], call.Value, [.. call.Outputs], call.Seed,
                call.Residuals.Count > 0 ? [.. call.Residuals] : null, call.StandardError);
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
            var calls = stored.Select(call => new EarlierCall(call.X, call.Value)
            {
                Outputs = call.Outputs,
                Residuals = call.Residuals ?? [],
                Seed = call.Seed,
                StandardError = call.StandardError,
            });
            var selected = new SelectedCalls([.. calls], leftOut?.ToCount() ?? new());
            return problem with { Options = problem.Options with { Earlier = selected } };
        });
    }

    private static IEnumerable<EarlierCall> Read(EarlierSource source, Problem problem, List<string> warnings)
    {
        var path = source.Locate();
        if (!Directory.Exists(path))
        {
            return CallsTable.Read(
                path, source.Settings, problem.Names, problem.Options.Outputs, warnings, problem.Options.Fit,
                problem.Choices);
        }
        var runs = RunInfo.IsIn(path) ? [path] : RunInfo.RunsUnder(path);
        if (runs.Length == 0)
            warnings.Add($"{path} holds no run, so it gives no earlier calls.");
        return runs.SelectMany(run => Explained(run, EarlierRun.Read(run, problem, warnings)));
    }

    /// <summary>Gives each call the loss that it has in this fit, by which the best of too many is kept.</summary>
    private static IEnumerable<EarlierCall> Valued(IEnumerable<EarlierCall> calls, FitCriterion fit) =>
        from call in calls
        let residuals = fit.Read([.. call.Residuals]).Residuals
        select call.Residuals.Count == 0 ? call : new(call.X, residuals is null ? double.NaN : fit.LossOf(residuals))
        {
            Outputs = call.Outputs,
            Residuals = call.Residuals,
            Seed = call.Seed,
        };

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
internal sealed record StoredCall(
    double[] X, double Value, double[] Outputs, int? Seed = null, double[]? Residuals = null,
    double? StandardError = null);
