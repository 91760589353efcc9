using System.Runtime.InteropServices;

namespace Glissade.Cli.Runs;

/// <summary>
/// Turns Ctrl-C or SIGTERM into a cancellation. Another, a second or more later, ends the tool at once.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstAt;

    public Interrupt() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
    ];

    public CancellationToken Token => source.Token;

    // The source is left to the collector, because a signal may be on its way.
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void OnSignal(PosixSignalContext signal)
    {
        // Wrappers such as timeout and dotnet run deliver one signal twice.
        Interlocked.CompareExchange(ref firstAt, Environment.TickCount64, 0);
        signal.Cancel = Environment.TickCount64 - firstAt < 1000;
        _ = source.CancelAsync();
    }
}
