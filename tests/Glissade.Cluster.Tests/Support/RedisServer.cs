using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace Glissade.Cluster.Tests;

/// <summary>A Redis of its own for one test, on loopback, that saves nothing.</summary>
internal sealed class RedisServer : IDisposable
{
    public const string Program = "redis-server";

    private const string Password = "p@ss:word";

    private readonly int port = FreePort();
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("glissade-redis");
    private readonly string[] listening;
    private readonly string scheme;
    private Process? process;

    /// <summary>With a certificate it speaks TLS only, and may ask clients for theirs.</summary>
    public RedisServer(X509Certificate2? certificate = null, bool asksClients = false)
    {
        var number = port.ToString(CultureInfo.InvariantCulture);
        (scheme, listening) = ("redis", ["--port", number]);
        if (certificate is not null)
        {
            var key = certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem();
            File.WriteAllLines(Path.Combine(folder.FullName, "tls.pem"), [certificate.ExportCertificatePem(), key]);
            scheme = "rediss";
            listening =
            [
                "--port", "0", "--tls-port", number, "--tls-auth-clients", asksClients ? "yes" : "no",
                "--tls-cert-file", "tls.pem", "--tls-key-file", "tls.pem", "--tls-ca-cert-file", "tls.pem",
            ];
        }
        Start();
    }

    public Uri Url => new($"{scheme}://:{Uri.EscapeDataString(Password)}@127.0.0.1:{port}");

    public void Start()
    {
        string[] settings = ["--bind", "127.0.0.1", .. listening, "--requirepass", Password];
        process = Process.Start(new ProcessStartInfo(Program, [.. settings, "--save", ""])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = folder.FullName,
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

    public void Dispose()
    {
        Kill();
        folder.Delete(recursive: true);
    }

    private static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
