using Glissade.Cli.Problems;
using Glissade.Recording;
using Glissade.Solving;

namespace Glissade.Cli.Runs;

/// <summary>Reads the calls in a run's folder as those of another problem with the same variables.</summary>
internal static class EarlierRun
{
    public static IEnumerable<EarlierCall> Read(string folder, Problem problem, List<string> warnings)
    {
        var info = RunInfo.Read(folder);
        var (names, outputs) = (info.Names, problem.Options.Outputs);
        var places = names.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        if ((problem.Names.Except(names).FirstOrDefault() ?? names.Except(problem.Names).FirstOrDefault()) is { } odd)
        {
            throw new InputException(
                $"{folder} is a run of other variables: \"{Wording.Excerpt(odd)}\" is not in both it and the problem.");
        }

        var changed = problem.Names.Index()
            .Where(each => each.Index < problem.Numbers != places[each.Item] < info.Extent.Numbers);
        if (changed.Select(each => each.Item).FirstOrDefault() is { } other)
            throw new InputException($"\"{other}\" is a choice in only one of {folder} and the problem.");

        var fit = FitOf(folder, info.Fit, problem.Options.Fit, warnings);
        using var file = new FileStream(
            Path.Combine(folder, RunFolder.JournalName), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        int[] columns = [];
        SortedDictionary<int, Trial> trials = [];
        var failed = new EarlierCall(new double[names.Length], double.NaN);
        foreach (var entry in new JournalReader(file).Entries())
        {
            if (entry is Entry.Header header)
                columns = OutputColumns(header);
            else if (entry is Entry.Call call)
                yield return call is { X: { } x, Value: { } value } ? Reordered(x, value, call) : failed;
            else if (entry is Entry.Experiment trial)
                trials[trial.Id] = trial.ToTrial();
        }
        foreach (var trial in trials.Values.Where(trial => trial.HasResult))
        {
            yield return trial.HasFailed ? failed : new(Point([.. trial.X]), trial.Value ?? double.NaN)
            {
                Outputs = Outputs(trial.Outputs),
                Residuals = fit is null ? [] : trial.Residuals,
                StandardError = trial.StandardError,
            };
        }

        int[] OutputColumns(Entry.Header header)
        {
            info.RequireMatch(header, folder);
            var lacking =
                outputs.FirstOrDefault(output => output.IsRequired && header.Outputs?.Contains(output.Name) != true);
            return lacking is null
                ? [.. outputs.Select(output => Array.IndexOf(header.Outputs ?? [], output.Name))]
                : throw new InputException(
                    $"{folder} did not record the output \"{lacking.Name}\", which has a limit.");
        }

        // An option that the problem no longer has is outside its set.
        double Variable(double[] x, string name, int i) => info.Extent.Label(x, places[name]) is { } label
            ? Array.IndexOf(problem.Choices[i - problem.Numbers].Labels, label)
            : x[places[name]];

        double[] Point(double[] x) => [.. problem.Names.Select((name, i) => Variable(x, name, i))];

        double[] Outputs(IReadOnlyList<double> recorded) =>
            [.. columns.Select(i => i < 0 || i >= recorded.Count ? double.NaN : recorded[i])];

        EarlierCall Reordered(double[] x, double value, Entry.Call call) =>
            new(Point(x), value)
            {
                Outputs = Outputs(call.Outputs ?? []),
                Residuals = fit?.TryExpect(call.Residuals!.Length) == true ? fit.Given(call.Residuals) : [],
                Seed = call.Seed,
                StandardError = call.StandardError,
            };
    }

    /// <summary>What turns the run's residuals back into what its calls gave. Null if they are of no use.</summary>
    private static FitCriterion? FitOf(string folder, StoredFit? then, FitOptions? now, List<string> warnings)
    {
        if (now is not null && then is null)
            warnings.Add($"{folder} is not a fit, so its values are taken for the loss of residuals that are unknown.");
        if (now is null || then is null)
            return null;
        if (then.Observed?.Length != now.Observed?.Count)
        {
            throw new InputException($"{folder} is a fit of {Subject(then.Observed)}, but this problem is one of "
                + $"{Subject(now.Observed)}. Take it out of run.earlier.");
        }
        if (then.Observed?.SequenceEqual(now.Observed!) == false)
        {
            warnings.Add($"{folder} had other observations. Its predictions are compared with today's, which is right "
                + "only if each row still stands for the same measurement.");
        }
        return new(then.ToOptions(), variables: 1);

        static string Subject(IReadOnlyList<double>? observed) =>
            observed is null ? "residuals" : Figures.Count(observed.Count, "observation");
    }
}
