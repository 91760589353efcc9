using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Glissade.Cli.Problems;

/// <summary>Reads TOML into sections and settings that remember their lines.</summary>
internal sealed class Toml(string file)
{
    public static Section Parse(string text, string file)
    {
        var document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = Limits.Nesting }, file);
        if (document.Diagnostics.FirstOrDefault(each => each.Kind == DiagnosticMessageKind.Error) is { } fault)
            throw new InputException($"{file}, line {fault.Span.Start.Line + 1}: {fault.Message}");
        return new Toml(file).Read(document);
    }

    private Section Read(DocumentSyntax document)
    {
        var root = new Section(file, 0, "");
        Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            var (path, line) = (Path(table.Name!), Line(table));
            var parent = Descend(root, path[..^1], line);
            Fill(table is TableArraySyntax ? Append(parent, path[^1], line) : Descend(parent, path[^1..], line), table.Items);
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

    private Setting Read(ValueSyntax value, string key) => new(file, Line(value), key, value switch
    {
        IntegerValueSyntax integer => integer.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax truth => truth.Value,
        StringValueSyntax text => text.Value ?? "",
        ArraySyntax array => array.Items.Select((item, i) => Read(item.Value!, $"{key} (item {i + 1})")).ToList(),
        InlineTableSyntax table => Fill(new(file, Line(value), key), table.Items.Select(item => item.KeyValue!)),
        _ => value,
    });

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
