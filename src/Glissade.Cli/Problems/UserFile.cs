namespace Glissade.Cli.Problems;

/// <summary>The one place where users' files are opened. One may be read many times without being held.</summary>
internal sealed class UserFile
{
    private const int PieceBytes = 1 << 16;

    // A pipe or a device does not know its length, and can be read only once.
    private readonly byte[]? held;

    public UserFile(string path)
    {
        Path = path;
        using var file = Open();
        var isRegular = file.CanSeek && file.Length > 0;
        held = isRegular ? null : ReadAll(file);
        RequireSize(held?.Length ?? file.Length);
    }

    public string Path { get; }

    public Stream Open() => held is not null
        ? new MemoryStream(held, writable: false)
        : OrExplain(() => new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, PieceBytes));

    public byte[] Bytes()
    {
        using var file = Open();
        return ReadAll(file);
    }

    /// <summary>The first bytes, which tell the file's format.</summary>
    public byte[] Signature()
    {
        using var file = Open();
        var start = new byte[4];
        return start[..OrExplain(() => file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false))];
    }

    public T OrExplain<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{Wording.Excerpt(Path, 500)}: " + error switch
            {
                _ when Directory.Exists(Path) => "this is a folder, not a file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file.",
                _ => $"cannot be read. {error.Message}",
            });
        }
    }

    private byte[] ReadAll(Stream file)
    {
        using var bytes = new MemoryStream();
        var piece = new byte[PieceBytes];
        while (OrExplain(() => file.Read(piece)) is > 0 and var count)
        {
            bytes.Write(piece, 0, count);
            RequireSize(bytes.Length);
        }
        return bytes.ToArray();
    }

    private void RequireSize(long bytes)
    {
        if (bytes > Limits.FileMegabytes << 20)
            throw new InputException($"{Path}: the file is over the limit of {Limits.FileMegabytes} MB.");
    }
}
