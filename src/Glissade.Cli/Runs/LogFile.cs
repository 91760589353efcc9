using System.Text;

namespace Glissade.Cli.Runs;

/// <summary>
/// What the programs printed. When the file is full it takes the place of the one before, and a new one begins.
/// </summary>
internal sealed class LogFile(string path) : IDisposable
{
    private const long MostBytes = 16 << 20;

    private readonly Lock writing = new();
    private FileStream? file;

    /// <summary>Any thread may call it. A line that cannot be written is dropped: the run matters more.</summary>
    public void Add(string line)
    {
        lock (writing)
        {
            try
            {
                if (file?.Position > MostBytes)
                {
                    Dispose();
                    File.Move(path, Path.ChangeExtension(path, ".old.log"), overwrite: true);
                }
                file ??= new(path, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
                file.Write(Encoding.UTF8.GetBytes(line + "\n"));
            }
            catch (Exception error) when (RunFolder.IsFileFault(error))
            {
                Dispose();
            }
        }
    }

    public void Dispose()
    {
        file?.Dispose();
        file = null;
    }
}
