using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Glissade.Cli.Problems;

/// <summary>Reads TOML into sections and settings that remember their lines.</summary>
internal sealed partial class Toml(string file, Action<Setting> confirm)
{
    public static Section Parse(TextFile source, ReadContext context)
    {
        return new Toml(context.FileName, setting => source.Confirm(setting, "Save it as UTF-8.", context.Warnings))
            .Read(Syntax(source.Text, context.FileName));
    }

    private static DocumentSyntax Syntax(string text, string file)
    {
        if (text.AsSpan().CountAny(',', '=', '[') > Limits.Values)
            throw new InputException($"{file}: there are more than the limit of {Limits.Values} values.");
        var tooDeep = new InputException($"{file}: lists or keys nest deeper than the limit of {Limits.Nesting}.");
        if (LongKey().IsMatch(text))
            throw tooDeep;
        try
        {
            var document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = Limits.Nesting }, file);
            var fault = document.Diagnostics.FirstOrDefault(each => each.Kind == DiagnosticMessageKind.Error);
            return fault is null ? document : throw Explain(fault, text, file);
        }
        catch (TomlException error)
        {
            throw error.Message.Contains("depth") ? tooDeep : new($"{file}: {error.Message}");
        }
    }

    private static InputException Explain(DiagnosticMessage fault, string text, string file)
    {
        var (number, column) = (Math.Max(fault.Span.Start.Line, 0), Math.Max(fault.Span.Start.Column, 0));
        var line = text.Split('\n', number + 2).ElementAtOrDefault(number) ?? "";
        line = column > 50 ? $"...{line[Math.Min(column - 30, line.Length)..]}" : line;
        line = line[..Math.Min(line.Length, 100)];
        var hint = line switch
        {
            _ when line.AsSpan().ContainsAny("“”„‘’") => "Use straight quotes, not curly ones.",
            _ when line.Contains('\u00A0') => "The line has a non-breaking space; use a plain one.",
            _ when line.Contains('\\') => "In double quotes a backslash is an escape; use single quotes.",
            _ when DecimalComma().IsMatch(line) => "Write numbers with a decimal point, and without a comma.",
            _ when BarePoint().IsMatch(line) => "A decimal point needs a digit on each side, as in 0.5 or 5.0.",
            _ when BareWord().IsMatch(line) => "Text needs quotes, and true and false are in lower case.",
            _ => Wording.Excerpt(fault.Message, 200),
        };
        return new(file, number + 1, $"'{Wording.Excerpt(line.Trim(), 80)}' is not valid TOML. {hint}");
    }

    [GeneratedRegex(@"^[ \[]*(?>[\w-]+ *\. *){32}", RegexOptions.Multiline)]
    private static partial Regex LongKey();

    [GeneratedRegex("= *[-+]?[0-9.]+,[0-9]")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"[=\[,] *[-+]?(\.[0-9]|[0-9]+\.(?![0-9]))")]
    private static partial Regex BarePoint();

    [GeneratedRegex(@"^[\w ]+=[ \[]*(?!true\b|false\b|inf\b|nan\b)\p{L}")]
    private static partial Regex BareWord();

    private Section Read(DocumentSyntax document)
    {
        var root = new Section(file, 0, "");
        Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            var (path, line) = (Path(table.Name!), Line(table));
            var parent = Descend(root, path[..^1], line);
            var section = table is TableArraySyntax ? Append(parent, path[^1], line) : Descend(root, path, line);
            Fill(section, table.Items);
        }
        return root;
    }

    private Section Fill(Section section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var path = Path(pair.Key!);
            var parent = Descend(section, path[..^1], Line(pair));
            parent.Add(path[^1], Read(pair.Value!, parent.PathOf(path[^1])));
        }
        return section;
    }

    private Setting Read(ValueSyntax value, string key)
    {
        var spelling = (value as FloatValueSyntax)?.Token?.Text;
        var setting = new Setting(file, Line(value), key, Content(value, key)) { Spelling = spelling };
        confirm(setting);
        return setting;
    }

    private object Content(ValueSyntax value, string key) => value switch
    {
        IntegerValueSyntax integer => integer.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax truth => truth.Value,
        StringValueSyntax text => text.Value ?? "",
        ArraySyntax array => array.Items.Select((item, i) => Read(item.Value!, $"{key} (item {i + 1})")).ToList(),
        InlineTableSyntax table => Fill(new(file, Line(value), key), table.Items.Select(item => item.KeyValue!)),
        _ => value,
    };

    private Section Descend(Section section, string[] path, int line)
    {
        foreach (var key in path)
        {
            if (section[key] is null)
                section.Add(key, NewSection(section, key, line));
            var child = section[key]!;
            section = (child.Value is List<Setting> and [.., var latest] ? latest : child).Section();
        }
        return section;
    }

    private Section Append(Section parent, string key, int line)
    {
        if (parent[key] is null)
            parent.Add(key, new(file, line, parent.PathOf(key), new List<Setting>()));
        var item = NewSection(parent, key, line);
        ((List<Setting>)parent[key]!.List("tables")).Add(item);
        return item.Section();
    }

    private Setting NewSection(Section parent, string key, int line) =>
        new(file, line, parent.PathOf(key), new Section(file, line, parent.PathOf(key)));

    private static string[] Path(KeySyntax key) => [Word(key.Key), .. key.DotKeys.Select(part => Word(part.Key))];

    private static string Word(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private static int Line(SyntaxNode node) => node.Span.Start.Line + 1;
}
