using System.Text;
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
        var place = spec.ResultFile is null ? "on its standard output" : $"in {spec.ResultFile}";
        IResultParser parser =
            spec.Returns == Returns.Value ? new OutputParser(spec.Pattern, place) : NumbersParser.For(spec, place);
        OutputParser[] outputs = [.. spec.Outputs.Select(output => new OutputParser(output.Pattern, place))];
        var error = spec.ErrorPattern is null ? null : new OutputParser(spec.ErrorPattern);
        var values =
            new PlaceholderValues(call.Point, call.Seed, scratch, TemplateCopyIn(scratch)) { Whole = spec.Whole };
        WriteTemplate(values);
        var arguments = spec.Placeholders.FillArguments(spec.Arguments.Skip(1), values);
        await using var child = launcher.Start(program, arguments, line =>
        {
            Add(line, hasResult: spec.ResultFile is null);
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
        if (spec.ResultFile is { } name && Read(scratch, name, line => Add(line, hasResult: true)) is { } trouble)
            return Failed($"{child.ExitDescription} but {trouble}");
        var outcome = WithOutputs(parser.Finish(), Array.ConvertAll(outputs, output => output.Finish()));
        return outcome.Failure is { } fault
            ? Failed($"{child.ExitDescription} but {fault}")
            : outcome with { StandardError = error?.Finish().Value };

        Outcome Failed(string how) => Outcome.Failed(child.Explain($"the command {how}"));

        void Add(ReadOnlySpan<byte> line, bool hasResult)
        {
            if (hasResult)
                parser.Add(line);
            error?.Add(line);
            foreach (var output in outputs)
                output.Add(line);
        }
    }

    /// <summary>Hands over the lines of the result's file. Returns null, or why it could not.</summary>
    private static string? Read(string scratch, string name, Action<byte[]> take)
    {
        if (!File.Exists(Path.Combine(scratch, name)))
            return $"left no {name} in its {{scratch}} folder";
        try
        {
            var file = new UserFile(Path.Combine(scratch, name));
            foreach (var line in TextFile.Lines(file, TextFile.EncodingOf(file).Encoding))
                take(Encoding.UTF8.GetBytes(line));
            return null;
        }
        catch (InputException error)
        {
            return $"its result cannot be read: {error.Message.TrimEnd('.')}";
        }
    }

    private Outcome WithOutputs(Outcome value, Outcome[] outputs)
    {
        if (value.Failure is not null || outputs.Length == 0)
            return value;
        var faults = spec.Outputs.Zip(outputs, (each, found) => (each.Output, found.Failure))
            .Where(each => each.Output.IsRequired && each.Failure is not null);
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
