using Glissade.Numerics;
using Glissade.Recording;

namespace Glissade.Reporting;

/// <summary>What a journal says of a run's progress, without its single calls. The run may still be going.</summary>
internal sealed class RunRecord
{
    private const int MostReasons = 20, MostNumbers = 5_000_000;

    private readonly List<Entry.Answer> answers = [];
    private readonly OrderedDictionary<string, Failure> failures = [];
    private readonly List<string> restarts = [];
    private readonly List<(long Calls, double[] Means)> outputMeans = [];
    private readonly SortedDictionary<int, Trial> trials = [];
    private Moments[] stretch = [];

    public Entry.Header? Header { get; private set; }

    public long? Budget { get; private set; }

    public long Calls { get; private set; }

    /// <summary>
    /// The answer so far, from time to time. Where points would fill the memory, only the last has one.
    /// </summary>
    public IReadOnlyList<Entry.Answer> Answers => answers;

    /// <summary>The failed calls, grouped by their reason.</summary>
    public IEnumerable<Failure> Failures => failures.Values;

    /// <summary>The mean of each output over the calls from one answer to the next.</summary>
    public IReadOnlyList<(long Calls, double[] Means)> OutputMeans => outputMeans;

    /// <summary>Those of a study, as they were last told.</summary>
    public IReadOnlyList<Trial> Trials => [.. trials.Values];

    public IReadOnlyList<string> Restarts => restarts;

    /// <summary>Why the run ended; null if it is going, or was killed.</summary>
    public StopReason? Stop { get; private set; }

    /// <exception cref="InvalidDataException">The stream holds no journal.</exception>
    public static RunRecord Read(Stream journal)
    {
        var (record, reader) = (new RunRecord(), new JournalReader(journal) { SkipsValues = true });
        foreach (var entry in reader.Entries())
        {
            record.Add(entry, reader.Calls);
            reader.SkipsValues = record.stretch.Length == 0;
        }
        record.Calls = Math.Max(reader.Calls, record.answers.LastOrDefault()?.Evaluations ?? 0);
        return record;
    }

    /// <summary>From what a journal would have held, each entry with the number of calls up to it.</summary>
    public static RunRecord Of(IEnumerable<(Entry Entry, long Calls)> entries)
    {
        var record = new RunRecord();
        foreach (var (entry, calls) in entries)
        {
            record.Add(entry, calls);
            record.Calls = calls;
        }
        return record;
    }

    private void Add(Entry entry, long call)
    {
        Stop = (entry as Entry.Answer)?.Stop;
        switch (entry)
        {
            case Entry.Header header:
                (Header, Budget) = (header, header.Budget);
                stretch = new Moments[header.Outputs?.Length ?? 0];
                break;
            case Entry.Resume resume:
                Budget = resume.Budget;
                break;
            case Entry.Experiment trial:
                trials[trial.Id] = trial.ToTrial();
                break;
            case Entry.Restart restart:
                restarts.Add(restart.Reason);
                break;
            case Entry.Answer answer:
                if (answers is [.., var last] && last.Evaluations == answer.Evaluations)
                    answers.RemoveAt(answers.Count - 1);
                if (answers.Count > 0 && (long)answers.Count * answer.X.Length > MostNumbers)
                    answers[^1] = answers[^1] with { X = [] };
                answers.Add(answer);

                // The last stretch measures the answer and the start in turn, so its mean is that of neither.
                if (stretch.Length > 0 && answer.Stop is null)
                    outputMeans.Add((answer.Evaluations, Array.ConvertAll(stretch, output => output.Mean)));
                Array.Clear(stretch);
                break;
            case Entry.Call { Value: not null, Outputs: { } outputs }:
                for (var i = 0; i < stretch.Length; i++)
                    stretch[i].Add(outputs[i]);
                break;
            case Entry.Call { Failure: { } reason }:
                var kind = Phrases.OneLine(reason);
                kind = failures.Count < MostReasons || failures.ContainsKey(kind) ? kind : "other reasons";
                var known = failures.GetValueOrDefault(kind);
                failures[kind] = new(kind, (known?.Count ?? 0) + 1, known?.First ?? call, call, reason);
                break;
        }
    }

    /// <summary>
    /// Calls that failed alike, the numbers of the first and the last, and all that the last one said.
    /// </summary>
    internal sealed record Failure(string Kind, long Count, long First, long Last, string Text);
}
