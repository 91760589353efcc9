using System.IO.Compression;
using System.Text.RegularExpressions;
using Glissade.Cli.Problems;
using Glissade.Cli.Problems.Tables;

namespace Glissade.Cli.Tests;

/// <summary>The upper bound of "b", in cell C3, in the forms that libraries and spreadsheets give it.</summary>
public sealed class WorkbookTests : IDisposable
{
    private const string OnLoad = "fullCalcOnLoad='1'", Manual = "calcMode='manual' calcOnSave='0'";
    private const string Uncalculated = "line 3: upper of \"b\", in cell C3, is a formula that was never calculated";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("<c r='C3'><f>C2*3</f></c>", "")] // ClosedXML
    [InlineData("<c r='C3'><f>C2*3</f></c>", OnLoad)] // EPPlus
    [InlineData("<c r='C3'><f>C2*3</f><v></v></c>", OnLoad)] // openpyxl
    [InlineData("<c r='C3'><f>C2*3</f><v>0</v></c>", OnLoad)] // XlsxWriter
    [InlineData("<c r='C3'><f>C2*3</f><v>0</v></c>", Manual)]
    [InlineData("<c t='str' r='C3'><f>C2*3</f></c>", "")]
    [InlineData("<c>\n  <f t='shared' si='0'/>\n</c>", "")]
    [InlineData("<c r='C3'><v>0</v></c><c r='D3'><f t='array' ref='C3:D3'>C2:D2</f><v>0</v></c>", OnLoad)]
    [InlineData("<c r='D3'><f t='array' ref='C3:D3'>C2:D2</f></c>", "")]
    public void A_formula_without_a_real_result_is_refused_with_the_remedy(string cell, string calculation) =>
        Assert.All(Forms(cell, calculation), workbook => Assert.Matches($"{Uncalculated}.*Ctrl", Refusal(workbook)));

    [Theory]
    [InlineData("<c r='C3' t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#DIV/0!")]
    [InlineData("<c t = 'e' r='C3'><v>#SPILL!</v></c>", "#SPILL!")]
    public void An_error_is_refused_by_its_cell(string cell, string code) =>
        Assert.All(Forms(cell), workbook => Assert.Contains($"in cell C3, shows the error {code}", Refusal(workbook)));

    [Theory]
    [InlineData("")]
    [InlineData("<c r='C3'><v>9</v></c>")]
    public void A_merged_bound_is_not_taken_for_a_blank_or_for_the_value_that_it_hides(string cell) => Assert.All(
        Forms(cell, after: "<mergeCells><mergeCell ref='C2:C3'/></mergeCells>"),
        workbook => Assert.Contains("in cell C3, is merged with C2", Refusal(workbook)));

    [Theory]
    [InlineData("<c r='C3' t='n'><f aca='false'>C2*3</f><v>6</v></c>", "", 6, false)] // LibreOffice
    [InlineData("<c r='C3'><f>C2*3</f><v>6</v></c>", OnLoad, 6, true)] // EPPlus, after Calculate
    [InlineData("<c r='C3'><f>C2*3</f><v>0</v></c>", "", 0, true)] // XlsxWriter's, saved again by LibreOffice
    [InlineData("<c r='C3'><f>C2*0</f><v>0</v></c><c r='D3'><f>C2</f><v>2</v></c>", "", 0, false)]
    [InlineData("<c r='C3'><v>0</v></c>", OnLoad, 0, false)]
    [InlineData("<c r='C3' t='str'><f>\"\"</f><v></v></c>", "", 100, false)]
    [InlineData("<c r='C3'><v>6</v></c><c r='D3' t='e'><v>#REF!</v></c><c r='E3'><f>C2</f></c>", OnLoad, 6, false)]
    public void A_value_is_read_and_a_doubtful_one_with_a_warning(
        string cell, string calculation, double upper, bool isDoubtful) =>
        Assert.All(Forms(cell, calculation).Select(Read), problem =>
        {
            var vertex = new double[2];
            problem.Set.MinimizeLinear([1, -1], vertex);
            Assert.Equal([0, upper], vertex);
            Assert.Equal(isDoubtful ? 1 : 0, problem.Warnings.Count(warning => warning.Contains("out of date")));
        });

    [Fact]
    public void A_heading_that_cannot_be_read_is_refused_because_its_column_would_be_lost()
    {
        var workbook = Forms("<c><v>6</v></c>", heading: "<c><f>Labels!A1</f></c>")[0];

        Assert.Contains("line 1: the heading in cell C1 is a formula that was never calculated", Refusal(workbook));
    }

    [Theory]
    [InlineData("<c r='C3'><f>C2*3</f><v></v></c>", "", "is a formula that was never calculated")]
    [InlineData("<c r='C3'><f>C2*3</f><v>0</v></c>", "", "is a formula that was never calculated")]
    [InlineData("", "<mergeCells><mergeCell ref='C2:C3'/></mergeCells>", "is merged with C2")]
    public void The_value_of_a_call_is_refused_likewise(string cell, string after, string problem) =>
        Assert.Contains(
            $"line 3: value, in cell C3, {problem}",
            Assert.Throws<InputException>(() => Values(cell, after, [])).Message);

    [Fact]
    public void An_error_in_place_of_a_value_is_a_failed_call_and_is_named()
    {
        List<string> warnings = [];

        Assert.Equal([2, double.NaN], Values("<c r='C3' t='e'><f>1/0</f><v>#DIV/0!</v></c>", "", warnings));
        Assert.Contains(warnings, warning => warning.Contains("\"#DIV/0!\" on line 3"));
    }

    [Fact]
    public void Observations_are_read_from_a_sheet_and_an_error_among_them_is_refused()
    {
        double[] Observed(string cell) => ObservationsTable.Read(
            sandbox.Write("measured.xlsx", Forms(cell)[0]),
            Toml.Parse(new("column = 'upper'", System.Text.Encoding.UTF8), new("problem.toml")), warnings: []).Values;

        Assert.Equal([2, 6], Observed("<c r='C3'><v>6</v></c>"));
        Assert.Equal([2, double.NaN], Observed(""));
        Assert.Contains(
            "in cell C3, shows the error",
            Assert.Throws<InputException>(() => Observed("<c r='C3' t='e'><v>#DIV/0!</v></c>")).Message);
    }

    [Fact]
    public void Other_kinds_of_workbook_are_named()
    {
        Assert.Contains("OpenDocument", Refusal(Zip(("content.xml", "<document/>"))));
        Assert.Contains("xlsb", Refusal(Zip(("_rels/.rels", Link("officeDocument", "xl/workbook.bin")))));
    }

    /// <summary>One sheet as plain XML, with prefixed elements, and in a part with an unusual name.</summary>
    private static byte[][] Forms(string cell, string calculation = "", string after = "", string? heading = null)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        var sheet = $"""
            <worksheet {Main}><sheetData>
            <row r='1'>{Text("name")}{Text("lower")}{heading ?? Text("upper")}</row>
            <row r='2'>{Text("a")}<c><v>0</v></c><c r='C2'><v>2</v></c></row>
            <row>{Text("b")}<c><v>0</v></c>{cell}</row>
            </sheetData>{after}</worksheet>
            """;
        var workbook = $"""
            <workbook {Main} xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'>
            <sheets><sheet name='Plan' sheetId='1' r:id='rId1'/></sheets><calcPr {calculation}/></workbook>
            """;
        return
        [
            Package(workbook, sheet, "worksheets/sheet1.xml"),
            Package(Prefixed(workbook), Prefixed(sheet), "/xl/worksheets/sheet1.xml"),
            Package(workbook, sheet, "plan.xml"),
        ];

        static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

        static string Prefixed(string xml) => Regex.Replace(xml, "</?", "$0x:").Replace("xmlns=", "xmlns:x=");
    }

    private static byte[] Package(string workbook, string sheet, string target) => Zip(
        ("_rels/.rels", Link("officeDocument", "xl/workbook.xml")), ("xl/workbook.xml", workbook),
        ("xl/_rels/workbook.xml.rels", Link("worksheet", target)), ($"xl/{target.Replace("/xl/", "")}", sheet));

    private static string Link(string type, string target) => $"""
        <Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'><Relationship Id='rId1'
        Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{type}' Target='{target}'/>
        </Relationships>
        """;

    private static byte[] Zip(params (string Name, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                using var part = new StreamWriter(archive.CreateEntry(name).Open());
                part.Write(text);
            }
        }
        return bytes.ToArray();
    }

    /// <summary>The sheet as a table of calls, whose one variable is "lower".</summary>
    private double[] Values(string cell, string after, List<string> warnings)
    {
        var workbook = Forms(cell, OnLoad, after, heading: "<c t='inlineStr'><is><t>value</t></is></c>")[0];
        var calls = CallsTable.Read(sandbox.Write("old.xlsx", workbook), null, ["lower"], [], warnings);
        return [.. calls.Select(call => call.Value)];
    }

    private string Refusal(byte[] workbook) => Assert.Throws<InputException>(() => Read(workbook)).Message;

    private Problem Read(byte[] workbook)
    {
        sandbox.Write("plan.xlsx", workbook);
        return ProblemFile.Parse(
            """
            variables.table = 'plan.xlsx'
            set = { kind = 'simplex', sum = 'at-most', total = 100 }
            objective.worker = ['w']
            run.budget = 1
            """, sandbox.PathOf("problem.toml"));
    }
}
