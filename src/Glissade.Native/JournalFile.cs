namespace Glissade.Native;

/// <summary>
/// A journal that no other run may open. A forked child inherits the lock, and cannot call this runtime to learn of
/// it. So while the file is open its descriptor stands in the caller's memory, at other times -1.
/// </summary>
internal sealed unsafe class JournalFile : IDisposable
{
    private readonly long* descriptor;

    public JournalFile(string path, long descriptorAddress)
    {
        Stream = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        descriptor = (long*)descriptorAddress;
        *descriptor = Stream.SafeFileHandle.DangerousGetHandle();
    }

    public FileStream Stream { get; }

    public void Dispose()
    {
        *descriptor = -1;
        Stream.Dispose();
    }
}
