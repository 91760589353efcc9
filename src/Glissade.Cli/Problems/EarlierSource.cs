namespace Glissade.Cli.Problems;

/// <summary>An entry of <c>run.earlier</c>. It is looked for only when it is read, which a node never does.</summary>
/// <param name="Path">Names a table, a run's folder or a folder of runs.</param>
/// <param name="Settings">How to read a table, if the file says.</param>
/// <param name="Context">The problem file that names it.</param>
internal sealed record EarlierSource(Setting Path, Section? Settings, ReadContext Context)
{
    public static EarlierSource[] Read(Setting? earlier, ReadContext context) =>
    [
        .. from entry in earlier is null ? [] : earlier.IsList ? earlier.List("paths") : [earlier]
           let settings = (entry.Value as Section)?.Allow("table", "sheet", "encoding", "decimal")
           let path = settings?.Required("table") ?? entry
           select path.Text() == "" ? throw path.MustBe("a path") : new EarlierSource(path, settings, context),
    ];

    public string Locate() => Context.Locate(Path, orFolder: Settings is null);
}
