using Glissade.Recording;
using Glissade.Solving;

namespace Glissade.Cli.Runs;

/// <summary>Reads the journal in a run's folder, while the run may still be adding to it.</summary>
internal static class RunJournal
{
    public static RunRecord Record(string folder) => Read(folder, RunRecord.Read);

    /// <summary>Its first calls, as far as they have their points.</summary>
    public static CallHistory History(string folder, CallLog log, long calls) => Read(folder, journal =>
    {
        var reader = new JournalReader(journal);
        foreach (var call in reader.Entries().OfType<Entry.Call>()
            .TakeWhile(call => call.X is not null && reader.Calls <= calls))
            call.AddTo(log);
        return log.History;
    });

    private static T Read<T>(string folder, Func<Stream, T> read)
    {
        var path = Path.Combine(folder, RunFolder.JournalName);
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return read(file);
        }
        catch (Exception error) when (RunFolder.IsFileFault(error) || error is InvalidDataException)
        {
            throw new InputException($"{path} cannot be read. {error.Message}");
        }
    }
}
