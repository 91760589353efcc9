using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Glissade.Cluster.Tests;

/// <summary>A Redis of its own for one test, on loopback, that saves nothing.</summary>
internal sealed class RedisServer : IDisposable
{
    public const string Program = "redis-server";

    private const string Password = "p@ss:word";

    private readonly int port = FreePort();
    private Process? process;

    public RedisServer() => Start();

    public Uri Url => new($"redis://:{Uri.EscapeDataString(Password)}@127.0.0.1:{port}");

    public void Start()
    {
        string[] settings =
            ["--bind", "127.0.0.1", "--port", port.ToString(CultureInfo.InvariantCulture), "--requirepass", Password];
        process = Process.Start(new ProcessStartInfo(Program, [.. settings, "--save", ""])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = AppContext.BaseDirectory,
        })!;
        while (process.StandardOutput.ReadLine() is { } line)
        {
            if (line.Contains("Ready to accept connections", StringComparison.Ordinal))
                return;
        }
        throw new InvalidOperationException($"{Program} did not start.");
    }

    public void Kill()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    public void Dispose() => Kill();

    private static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
