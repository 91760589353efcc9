using System.Diagnostics;
using System.Text;
using Glissade.Cli.Problems;
using static System.IO.Path;

namespace Glissade.Cli.Runs;

/// <summary>A run's folder, locked against other processes until it is disposed of.</summary>
internal sealed class RunFolder : IDisposable
{
    public const string InfoName = "run.json", JournalName = "journal.jsonl", ProblemName = "problem.toml";
    public const string SolutionName = "solution.csv", InputsName = "inputs", FitName = "fit.csv";
    public const string ResultName = "solution.json", HistoryName = "history.csv", EarlierName = "earlier.jsonl";
    public const string ExplanationName = "explanation.json", FrontName = "front.csv";
    private const string LockName = "lock", LogName = "programs.log";
    private const string CopyIt = "Copy the folder to a place where you can write.";
    private const string Elsewhere = "Choose another place with --out, or use --no-record.";

    private const int RetryMilliseconds = 30;

    private static readonly string[] Names =
    [
        InfoName, JournalName, ProblemName, SolutionName, InputsName, LockName, LogName, ResultName, HistoryName,
        EarlierName, FitName, ExplanationName,
    ];

    private readonly FileStream lockFile;
    private bool isKept, isOwn;

    private RunFolder(string path, FileStream lockFile, FileMode mode)
    {
        (Path, this.lockFile) = (path, lockFile);
        Journal = new FileStream(Combine(path, JournalName), mode, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        Log = new LogFile(Combine(path, LogName));
    }

    /// <summary>The full path.</summary>
    public string Path { get; }

    public Stream Journal { get; }

    public LogFile Log { get; }

    /// <summary>
    /// Starts a record where there is none. Unless it is told to <see cref="Keep"/> it, it leaves none.
    /// </summary>
    public static RunFolder Create(Problem problem, string? chosen)
    {
        var stem = chosen ?? Combine(problem.Folder, "runs", $"{DateTime.Now:yyyyMMdd-HHmmss}");
        return OrExplain(stem, Elsewhere, () =>
        {
            for (var n = 1; ; n++)
            {
                if (TryCreate(TrimEndingDirectorySeparator(GetFullPath(n == 1 ? stem : $"{stem}-{n}"))) is { } folder)
                    return folder.CopyInputs(problem);
                if (chosen is not null)
                    throw Taken(chosen);
            }
        });
    }

    /// <param name="path">The folder.</param>
    /// <param name="patience">How long to wait for another process that is working there.</param>
    public static RunFolder Open(string path, TimeSpan patience = default) => OrExplain(path, CopyIt, () =>
    {
        if (!File.Exists(Combine(path, JournalName)))
            throw new InputException($"{path} has lost its {JournalName}, so its calls cannot be replayed.");
        var full = TrimEndingDirectorySeparator(GetFullPath(path));
        return new RunFolder(full, AwaitLock(path, patience), FileMode.Open) { isKept = true };
    });

    /// <summary>Whether a process is working in a folder. The system drops the lock of one that was killed.</summary>
    public static bool IsLocked(string path)
    {
        try
        {
            File.OpenRead(Combine(path, LockName)).Dispose();
            return false;
        }
        catch (Exception error) when (IsFileFault(error))
        {
            return error is IOException and not FileNotFoundException;
        }
    }

    /// <summary>Where a run keeps a file of its problem. Of several with one name, the later are numbered.</summary>
    public static string CopyOf(string file, Problem problem, string folder)
    {
        var namesakes = problem.Files.TakeWhile(other => other != file)
            .Count(other => GetFileName(other).Equals(GetFileName(file), StringComparison.OrdinalIgnoreCase));
        return Combine(folder, InputsName, (namesakes > 0 ? $"{namesakes + 1}-" : "") + GetFileName(file));
    }

    // A limit on the size of files comes as an ArgumentException.
    public static bool IsFileFault(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    public void Describe(RunInfo info)
    {
        if (Save(InfoName, file => file.WriteLine(info.ToJson())) is { } fault)
            throw new InputException($"Cannot keep a record in {Path}. {fault} {Elsewhere}");
    }

    public void Keep() => isKept = true;

    /// <summary>Replaces a file atomically, so that a reader never sees half of it, even after a kill.</summary>
    /// <returns>Null, or why it could not.</returns>
    public string? Save(string name, Action<TextWriter> write)
    {
        var draft = Combine(Path, $"{name}.part");
        var fault = Try(() =>
        {
            // Without a byte-order mark, Excel takes a table to be in the local code page.
            using (var file = new StreamWriter(draft, append: false, new UTF8Encoding(GetExtension(name) == ".csv")))
                write(file);
            File.Move(draft, Combine(Path, name), overwrite: true);
        });
        if (fault is not null)
            Try(() => File.Delete(draft));
        return fault;
    }

    public void Dispose()
    {
        Journal.Dispose();
        Log.Dispose();
        lockFile.Dispose();
        if (!isKept)
            Try(Remove);
    }

    private static RunFolder? TryCreate(string path)
    {
        if (Names.Any(name => Exists(Combine(path, name))))
            return null;
        var isOwn = !Directory.Exists(path);
        Directory.CreateDirectory(path);
        try
        {
            return new(path, Lock(path, FileMode.CreateNew), FileMode.CreateNew) { isOwn = isOwn };
        }
        catch (IOException) when (File.Exists(Combine(path, LockName)))
        {
            return null;
        }
    }

    private static FileStream Lock(string path, FileMode mode) =>
        new(Combine(path, LockName), mode, FileAccess.Write, FileShare.None);

    private static FileStream AwaitLock(string path, TimeSpan patience)
    {
        for (var began = Stopwatch.GetTimestamp(); ; Thread.Sleep(RetryMilliseconds))
        {
            try
            {
                return Lock(path, FileMode.OpenOrCreate);
            }
            catch (IOException error) when (IsHeldElsewhere(error))
            {
                if (Stopwatch.GetElapsedTime(began) < patience)
                    continue;
                throw new InputException(
                    $"{path} is in use by another glissade. Stop that one first, or let it finish.");
            }
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static bool IsHeldElsewhere(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private static InputException Taken(string path) => new(Names.First(name => Exists(Combine(path, name))) switch
    {
        InfoName or JournalName or LockName =>
            $"{path} holds a run, and none is ever overwritten. Name another folder, or go on with 'glissade resume'.",
        var name => $"{path} holds {name}, which the record would overwrite. Name another folder.",
    });

    private static RunFolder OrExplain(string path, string remedy, Func<RunFolder> open)
    {
        try
        {
            return open();
        }
        catch (Exception error) when (IsFileFault(error))
        {
            throw new InputException($"Cannot keep a record in {path}. {error.Message.TrimEnd('.')}. {remedy}");
        }
    }

    private RunFolder CopyInputs(Problem problem)
    {
        try
        {
            File.WriteAllText(Combine(Path, ProblemName), problem.Text);
            foreach (var file in problem.Files)
            {
                Directory.CreateDirectory(Combine(Path, InputsName));
                File.WriteAllBytes(CopyOf(file, problem, Path), new UserFile(file).Bytes());
            }
            if (problem.Earlier.Count > 0)
            {
                using var copy = new StreamWriter(Combine(Path, EarlierName));
                EarlierSources.WriteCopy(copy, problem.Options.Earlier);
            }
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void Remove()
    {
        foreach (var path in Names.Select(name => Combine(Path, name)))
        {
            if (Directory.Exists(path))
                Directory.Delete(path, recursive: true);
            File.Delete(path);
        }
        if (isOwn)
            Directory.Delete(Path);
    }

    private static string? Try(Action change)
    {
        try
        {
            change();
            return null;
        }
        catch (Exception error) when (IsFileFault(error) || error is InputException)
        {
            return $"{error.Message.TrimEnd('.')}.";
        }
    }
}
