using Glissade.Cli.Problems;
using static System.FormattableString;

namespace Glissade.Cli.Programs;

/// <summary>Starts an unchanged program for each call, with a scratch folder of its own.</summary>
internal sealed class CommandRunner(Launcher launcher, string program, CommandSpec spec) : IRunner
{
    public int Appetite => 1;

    public async Task RunAsync(IReadOnlyList<Call> calls, CancellationToken cancellation)
    {
        foreach (var call in calls)
        {
            cancellation.ThrowIfCancellationRequested();
            var scratch = launcher.NewScratch();
            try
            {
                call.Report(await CallAsync(call, scratch, cancellation));
            }
            finally
            {
                launcher.Remove(scratch);
            }
        }
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private async Task<Outcome> CallAsync(Call call, string scratch, CancellationToken cancellation)
    {
        var printout = new Printout(spec.Pattern);
        var file = WriteTemplate(call, scratch);
        var arguments = spec.Placeholders.FillArguments(spec.Arguments.Skip(1), call, scratch, file);
        await using var child = launcher.Start(program, arguments, line =>
        {
            printout.Add(line);
            return false;
        });
        child.CloseInput();
        if (!await child.Exited.CompletesWithin(spec.Timeout, cancellation))
        {
            await child.StopAsync();
            return Failed(Invariant($"did not end within the timeout of {spec.Timeout?.TotalSeconds} s"));
        }

        await child.SettleAsync(cancellation);
        if (child.ExitCode != 0)
            return Failed(child.Ending);
        var outcome = printout.Finish();
        return outcome.Failure is { } fault ? Failed($"{child.Ending} but {fault}") : outcome;

        Outcome Failed(string how) => Outcome.Failed(child.Explain($"the command {how}"));
    }

    /// <summary>Returns the copy's path. It keeps the template's name, which may tell the program its format.</summary>
    private string WriteTemplate(Call call, string scratch)
    {
        if (spec.Template is not var (path, (content, encoding, _)))
            return "";
        var copy = Path.Combine(scratch, Path.GetFileName(path));
        try
        {
            File.WriteAllBytes(copy, encoding.GetBytes(spec.Placeholders.Fill(content, call, scratch, copy)));
            return copy;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ObjectiveException($"Cannot write a copy of the template. {error.Message}");
        }
    }
}
