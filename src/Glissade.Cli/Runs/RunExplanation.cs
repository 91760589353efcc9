using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Recording;

namespace Glissade.Cli.Runs;

/// <summary>
/// The explanation of a run's latest answer. A run that is still going, was killed or comes from an earlier release has
/// stored none, and is explained from the calls in its journal.
/// </summary>
internal static class RunExplanation
{
    public static Explanation Of(string folder, RunInfo info, string problemText, Entry.Answer answer)
    {
        if (Stored(folder) is { } stored && stored.Explains(answer))
            return stored.ToExplanation();
        try
        {
            var problem = ProblemFile.Parse(problemText, Path.Combine(folder, RunFolder.ProblemName), new()
            {
                Caller = Caller.Person,
                Seed = info.Seed,
                Method = info.Method,
                Copies = Path.Combine(folder, RunFolder.InputsName),
            }).WithCopyFrom(folder, info.EarlierLeftOut);
            if (!problem.Names.SequenceEqual(info.Names)
                || problem.Options.Outputs.Count != (answer.Outputs?.Length ?? 0))
                throw new InputException($"Its {RunFolder.ProblemName} has been changed.");
            var history = RunJournal.History(folder, new(problem.Set, problem.Options), answer.Evaluations);
            return answer.ToSolution(new(problem.Set, problem.Options, history)).Explanation;
        }
        catch (InputException error)
        {
            var note = $"The answer cannot be explained without the run's problem. {error.Message}";
            return Explanation.None(answer.X.Length, note);
        }
    }

    private static StoredExplanation? Stored(string folder)
    {
        try
        {
            using var file = File.OpenRead(Path.Combine(folder, RunFolder.ExplanationName));
            return JsonSerializer.Deserialize(file, RunJson.Default.StoredExplanation);
        }
        catch (Exception error) when (RunFolder.IsFileFault(error) || error is JsonException)
        {
            return null;
        }
    }
}
