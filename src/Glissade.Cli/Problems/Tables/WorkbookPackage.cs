using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// The XML parts of an xlsx file. Elements are matched by their local names, since writers differ in their prefixes
/// and namespaces.
/// </summary>
internal sealed class WorkbookPackage : IDisposable
{
    private readonly ZipArchive archive;
    private readonly string workbookPart;
    private readonly XDocument workbook;

    public WorkbookPackage(Stream stream, string path)
    {
        archive = new(stream);
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedMegabytes << 20)
            throw new InputException($"{path}: unpacked, it is over the limit of {Limits.UnpackedMegabytes} MB.");
        if (archive.GetEntry("content.xml") is not null)
            throw new InputException($"{path}: this is an OpenDocument file. Save it as xlsx or CSV.");
        workbookPart = Target("", link => Attribute(link, "Type")?.EndsWith("/officeDocument", default) == true);
        if (workbookPart.EndsWith(".bin", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{path}: this is a binary workbook (xlsb). Save it as xlsx or CSV.");
        workbook = Load(workbookPart);
    }

    /// <summary>Whether the writer says that the results stored with the formulas are not to be relied on.</summary>
    public bool NeedsRecalculation => Elements(workbook, "calcPr").Any(settings =>
        Attribute(settings, "fullCalcOnLoad") is "1" or "true" || Attribute(settings, "calcCompleted") is "0" or "false"
        || (Attribute(settings, "calcMode") is "manual" && Attribute(settings, "calcOnSave") is "0" or "false"));

    public XmlReader OpenSheet(string name)
    {
        var id = Attribute(Elements(workbook, "sheet").First(sheet => Attribute(sheet, "name") == name), "id");
        return Open(Target(workbookPart, link => Attribute(link, "Id") == id));
    }

    public void Dispose() => archive.Dispose();

    private static IEnumerable<XElement> Elements(XDocument part, string name) =>
        part.Descendants().Where(element => element.Name.LocalName == name);

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    /// <summary>The part that a relationship of another part points to. The package itself is the part "".</summary>
    private string Target(string source, Func<XElement, bool> isWanted)
    {
        var folder = source[..(source.LastIndexOf('/') + 1)];
        var links = Elements(Load($"{folder}_rels/{source[folder.Length..]}.rels"), "Relationship");
        var target = new Uri(new Uri($"part://package/{folder}"), Attribute(links.First(isWanted), "Target"));
        return Uri.UnescapeDataString(target.AbsolutePath[1..]);
    }

    private XDocument Load(string part)
    {
        using var xml = Open(part);
        return XDocument.Load(xml);
    }

    private XmlReader Open(string part)
    {
        var entry = archive.Entries.FirstOrDefault(
            entry => entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase));
        var stream = entry?.Open() ?? throw new InvalidDataException($"It has no part {Wording.Excerpt(part)}.");
        return XmlReader.Create(stream, new() { CloseInput = true });
    }
}
