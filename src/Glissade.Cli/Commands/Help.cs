using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace Glissade.Cli.Commands;

/// <summary>Ends each page of <c>--help</c> with examples. The first page shows the first of every command.</summary>
internal sealed class Help(SynchronousCommandLineAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    internal static ConditionalWeakTable<Command, string[]> Examples { get; } = [];

    public static void AddExamplesTo(RootCommand root)
    {
        var option = root.Options.OfType<HelpOption>().Single();
        option.Action = new Help((SynchronousCommandLineAction)option.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = standard.Invoke(parseResult);
        var (command, output) = (parseResult.CommandResult.Command, parseResult.InvocationConfiguration.Output);
        output.WriteLine("Examples:");
        foreach (var example in Of(command).Concat(command.Subcommands.SelectMany(each => Of(each).Take(1))))
            output.WriteLine($"  glissade {example}");
        return exitCode;
    }

    private static string[] Of(Command command) => Examples.TryGetValue(command, out var examples) ? examples : [];
}

internal static class CommandExtensions
{
    /// <summary>Gives a command the lines for its help, each as typed after <c>glissade</c>.</summary>
    public static Command WithExamples(this Command command, params string[] examples)
    {
        Help.Examples.Add(command, examples);
        return command;
    }
}
