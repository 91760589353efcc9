using Glissade.Cli.Problems;
using static System.FormattableString;

namespace Glissade.Cli.Programs;

/// <summary>Starts an unchanged program for each call, with a scratch folder of its own.</summary>
internal sealed class CommandRunner(Launcher launcher, string program, CommandSpec spec) : IRunner
{
    public int PreferredBatchSize => 1;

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
        var parser = new OutputParser(spec.Pattern);
        OutputParser[] outputs = [.. spec.Outputs.Select(output => new OutputParser(output.Pattern))];
        var values =
            new PlaceholderValues(call.Point, call.Seed, scratch, TemplateCopyIn(scratch)) { Whole = spec.Whole };
        WriteTemplate(values);
        var arguments = spec.Placeholders.FillArguments(spec.Arguments.Skip(1), values);
        await using var child = launcher.Start(program, arguments, line =>
        {
            parser.Add(line);
            foreach (var output in outputs)
                output.Add(line);
            return false;
        });
        child.CloseInput();
        if (!await child.Exited.CompletesWithin(spec.Timeout, cancellation))
        {
            await child.StopAsync();
            return Failed(Invariant($"did not end within the timeout of {spec.Timeout?.TotalSeconds} s"));
        }

        await child.WaitForEndAsync(cancellation);
        if (child.ExitCode != 0)
            return Failed(child.ExitDescription);
        var outcome = WithOutputs(parser.Finish(), Array.ConvertAll(outputs, output => output.Finish()));
        return outcome.Failure is { } fault ? Failed($"{child.ExitDescription} but {fault}") : outcome;

        Outcome Failed(string how) => Outcome.Failed(child.Explain($"the command {how}"));
    }

    private Outcome WithOutputs(Outcome value, Outcome[] outputs)
    {
        if (value.Failure is not null || outputs.Length == 0)
            return value;
        var faults = spec.Outputs.Zip(outputs, (each, found) => (each.Output, found.Failure))
            .Where(each => each.Output.IsLimited && each.Failure is not null);
        return faults.FirstOrDefault() is ({ } output, { } fault)
            ? Outcome.Failed($"gave no output \"{output.Name}\": it {fault}")
            : value with { Outputs = Array.ConvertAll(outputs, found => found.Value) };
    }

    /// <summary>The copy keeps the template's name, which may tell the program its format.</summary>
    private string TemplateCopyIn(string scratch) =>
        spec.Template is { } template ? Path.Combine(scratch, Path.GetFileName(template.Path)) : "";

    private void WriteTemplate(PlaceholderValues values)
    {
        if (spec.Template?.File is not var (content, encoding, _))
            return;
        try
        {
            File.WriteAllBytes(values.File, encoding.GetBytes(spec.Placeholders.Fill(content, values)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ObjectiveException($"Cannot write a copy of the template. {error.Message}");
        }
    }
}
