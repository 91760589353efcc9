using System.CommandLine;
using System.Runtime.InteropServices;
using Glissade.Cli;
using Glissade.Cli.Commands;
using Glissade.Cli.Programs;
using Glissade.Cli.Reports;
using Glissade.Cluster;

Terminal.UseUnicode();
var root = new RootCommand("Minimises the output of your own program over a convex set, from values alone.")
{
    InitCommand.Create(),
    CheckCommand.Create(),
    SolveCommand.Create(),
    ResumeCommand.Create(),
    AskCommand.Create(),
    TellCommand.Create(),
    ReportCommand.Create(),
    ServeCommand.Create(),
};
root.HelpName = "glissade";
Help.AddExamplesTo(root);

using var orphanReaper = OrphanReaper.Install();
// A quota on the size of files should fail a write, as a full disk does, and not end the tool.
using var quota = OperatingSystem.IsLinux()
    ? PosixSignalRegistration.Create(Linux.FileTooLarge, signal => signal.Cancel = true)
    : null;
try
{
    string[] words = args is [] or ["help", ..] ? [.. args.Skip(1), "--help"] : args;
    var parsed = root.Parse(words, new() { ResponseFileTokenReplacer = null });
    Usage.Check(parsed);
    // Commands deal with signals themselves: an interrupted run still has an answer to print.
    return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error) when (error is ToolException or ClusterException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return (error as ToolException)?.ExitCode ?? ExitCode.BadInput;
}
