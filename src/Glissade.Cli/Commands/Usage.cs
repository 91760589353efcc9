using System.CommandLine;
using System.CommandLine.Parsing;

namespace Glissade.Cli.Commands;

/// <summary>Turns a wrong command line into one message.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed)
    {
        if (parsed.Action is Help)
            return;
        var command = parsed.CommandResult.Command;
        var fault = UnknownOption(parsed) ?? UnknownCommand(parsed)
            ?? parsed.Errors.Select(error => error.Message).FirstOrDefault();
        var name = command is RootCommand ? "glissade" : $"glissade {command.Name}";
        if (fault is not null)
            throw new InputException($"{fault} See '{name} --help'.");
    }

    // The parser would take a mistyped option for a file's name.
    private static string? UnknownOption(ParseResult parsed)
    {
        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        var words = arguments.Select(token => token.Value).Concat(parsed.UnmatchedTokens);
        if (parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash)
            || words.FirstOrDefault(word => word.StartsWith('-')) is not { } unknown)
        {
            return null;
        }
        var known = parsed.CommandResult.Command.Options.Select(option => option.Name).Append("--help");
        return $"There is no option {Wording.Excerpt(unknown)}; the nearest is {Wording.Nearest(unknown, known)}.";
    }

    private static string? UnknownCommand(ParseResult parsed)
    {
        if (parsed is not { CommandResult.Command: RootCommand root, UnmatchedTokens: [var unknown, ..] })
            return null;
        var known = root.Subcommands.Select(command => command.Name);
        return $"There is no command '{Wording.Excerpt(unknown)}'; use {Wording.OneOf(known)}.";
    }
}
