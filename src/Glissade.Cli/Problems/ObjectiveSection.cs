using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>Reads how to run the program from <c>[objective]</c>.</summary>
internal static class ObjectiveSection
{
    public static IReadOnlyList<string> Keys { get; } =
    [
        "worker", "command", "template", "pattern", "column", "result_file", "build", "goal", "noise",
        "defined_outside", "timeout", "startup_timeout", "standard_error_pattern",
    ];

    /// <summary>Refuses a file that names no program, if one is needed.</summary>
    public static bool IsByHand(Section file, Caller caller)
    {
        var section = file.Optional("objective").Allow(Keys);
        if (section.Any("worker", "command") is not null || caller != Caller.Program)
            return caller == Caller.Person || section.Any("worker", "command") is null;
        var lack = file["objective"] is null
            ? "the file needs a [objective] section"
            : "[objective] needs one of the keys 'worker' or 'command'";
        throw section.Error($"{lack}. Experiments by hand need none: see 'glissade ask --help'.");
    }

    public static ObjectiveSpec Read(
        Section section, string[] numbers, NamedChoice[] choices, Returns returns, ReadContext context)
    {
        var isWorker = section.OneOf("worker", "command") == "worker";
        ObjectiveSpec spec = isWorker ? Worker(section) : Command(section, numbers, choices, context);
        if (section["column"] is { } column && returns == Returns.Value)
            throw column.Error($"{column.Key} picks the numbers of a fit, but the file has no [fit].");
        if (section["standard_error_pattern"] is { } error && returns != Returns.Value)
            throw error.Error($"{error.Key} is for a value, but a [fit] takes the errors of its observations.");
        return spec with
        {
            Returns = returns,
            Timeout = section["timeout"]?.Seconds(),
            Build = section["build"] is { } build ? Arguments(build) : null,
        };
    }

    private static WorkerSpec Worker(Section section)
    {
        if (section.Any("template", "pattern", "column", "result_file", "standard_error_pattern") is { } misplaced)
            throw misplaced.Error($"{misplaced.Key} belongs to a 'command', but this objective is a 'worker'.");
        var worker = section.Required("worker");
        if (Arguments(worker).Contains("{x}"))
            throw worker.Error("a worker reads x from its input, so {x} is not filled in. Did you mean 'command'?");
        return new(Arguments(worker), section["startup_timeout"]?.Seconds());
    }

    private static CommandSpec Command(Section section, string[] numbers, NamedChoice[] choices, ReadContext context)
    {
        if (section["startup_timeout"] is { } misplaced)
            throw misplaced.Error($"{misplaced.Key} belongs to a 'worker', but this objective is a 'command'.");
        var command = section.Required("command");
        var arguments = Arguments(command);
        var path = section["template"] is { } named ? context.Locate(named) : null;
        var template = path is null ? null : new Template(Path.GetFullPath(path), TextFile.Read(path));
        var placeholders = new Placeholders(numbers, [.. arguments.Skip(1), template?.File.Content ?? ""], choices);
        string[] names = [.. numbers, .. choices.Select(choice => choice.Name)];
        if (template is not null)
            RequireEncodable(choices, template.File, section.Required("template"));

        if (names.FirstOrDefault(name => name is "seed" or "file" or "scratch" && placeholders.Has(name)) is { } clash)
            throw command.Error($"{{{clash}}} has a meaning of its own, so give the variable {clash} another name.");
        if (template is null && placeholders.Has("file"))
            throw command.Error("{file} stands for a copy of the template, but [objective] has no 'template'.");
        if (template is not null && !arguments.Any(argument => argument.Contains("{file}", StringComparison.Ordinal)))
            throw command.Error("the command never gets the template: put {file} among its arguments.");
        var unused = placeholders.Unused();
        var all = numbers.Length > 0 ? "{x}, or " : "";
        if (unused.Length == names.Length)
            throw command.Error($"the command never gets the variables: give it {all}{{{names[0]}}} and so on.");
        if (unused.Length > 0)
            context.Warnings.Add($"The command has no placeholder for {Wording.Excerpt(Wording.OneOf(unused), 200)}.");
        if (section["column"] is not null && section["pattern"] is not null)
            section.OneOf("column", "pattern");
        return new(arguments, placeholders, template, section["pattern"] is { } pattern ? Pattern(pattern) : null)
        {
            Column = section["column"] is { } column ? Column(column) : null,
            ErrorPattern = section["standard_error_pattern"] is { } error ? Pattern(error) : null,
            ResultFile = section["result_file"] is { } file ? ResultFile(file) : null,
        };
    }

    private static void RequireEncodable(NamedChoice[] choices, TextFile template, Setting key)
    {
        var strict = (System.Text.Encoding)template.Encoding.Clone();
        strict.EncoderFallback = new System.Text.EncoderReplacementFallback("");
        var used = choices.Where(choice => template.Content.Contains($"{{{choice.Name}}}", StringComparison.Ordinal));
        bool IsLost(string label) => strict.GetString(strict.GetBytes(label)) != label;
        if (used.SelectMany(choice => choice.Labels).FirstOrDefault(IsLost) is { } label)
            throw key.Error($"the template's encoding cannot hold the option \"{label}\". Save it as UTF-8.");
    }

    private static object Column(Setting column) => column.Value switch
    {
        string heading when heading.Trim() != "" => heading.Trim(),
        long or double => (int)column.Whole(1, int.MaxValue),
        _ => throw column.MustBe("a heading in quotes, or a place counted from 1"),
    };

    /// <summary>Anywhere else, a call could read what another one has left.</summary>
    private static string ResultFile(Setting file) =>
        file.Text().Split('/', '\\') is ["{scratch}", .. { Length: > 0 } parts]
        && !parts.Any(part => part is "" or ".." || part.Any(char.IsControl))
            ? Path.Combine(parts)
            : throw file.MustBe("a file in the call's own folder, as in \"{scratch}/out.txt\"");

    private static string[] Arguments(Setting setting)
    {
        var items = setting.List("the program and its arguments, as in [\"python3\", \"model.py\"]");
        if (items.FirstOrDefault(item => item.Text().Contains('\0')) is { } broken)
            throw broken.MustBe("text without a zero character");
        return items is [{ Value: not "" }, ..]
            ? [.. items.Select(item => item.Text())]
            : throw setting.MustBe("a list that starts with a program");
    }

    public static Regex Pattern(Setting setting)
    {
        try
        {
            // Python spells a named group with a P.
            var text = setting.Text().Replace("(?P<", "(?<", StringComparison.Ordinal);
            var pattern = new Regex(text, RegexOptions.Multiline, matchTimeout: TimeSpan.FromSeconds(5));
            return pattern.GetGroupNumbers().Contains(1)
                ? pattern
                : throw setting.MustBe(@"a pattern with a group around the number, as in 'cost = (\S+)'");
        }
        catch (ArgumentException error)
        {
            throw setting.Error($"{setting.Key} is not a regular expression. {Wording.Excerpt(error.Message, 300)}");
        }
    }
}
