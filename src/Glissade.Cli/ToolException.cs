namespace Glissade.Cli;

/// <summary>Ends the tool with one message and no stack trace.</summary>
internal abstract class ToolException(string message, int exitCode) : Exception(message)
{
    public int ExitCode => exitCode;
}

/// <summary>A file or an argument is wrong. The message says where, what was found, and what the rule is.</summary>
internal sealed class InputException(string message) : ToolException(message, Cli.ExitCode.BadInput)
{
    public InputException(string file, int line, string message) : this($"{file}, line {line}: {message}") { }
}

/// <summary>The user's program cannot be run at all.</summary>
internal sealed class ObjectiveException(string message) : ToolException(message, Cli.ExitCode.ObjectiveFailed);
