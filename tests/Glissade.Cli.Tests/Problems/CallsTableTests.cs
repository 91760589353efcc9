using Glissade.Cli.Problems.Tables;

namespace Glissade.Cli.Tests;

/// <summary>Tables of the calls (0.5, 2) → −12.5 and (1.25, 3) → 1250, as programs and people write them.</summary>
public sealed class CallsTableTests : IDisposable
{
    private const string Clean = "a,b,value\n0.5,2,-12.5\n1.25,3,1250\n";

    private const string Savetxt = """
        5.000000000000000000e-01 2.000000000000000000e+00 -1.250000000000000000e+01
        1.250000000000000000e+00 3.000000000000000000e+00 1.250000000000000000e+03

        """;

    private readonly Sandbox sandbox = new();
    private readonly List<string> warnings = [];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData($"# {Clean}")]
    [InlineData($"#{Clean}# done, 2 calls, 0 failed\n")]
    [InlineData($"% {Clean}")]
    [InlineData("value,b,# a\n-12.5,2,0.5\n1250,3,1.25")]
    [InlineData($"# a b value\n{Savetxt}")]
    [InlineData($"# a,b,value\n{Savetxt}")]
    [InlineData($"# a, b, value\n{Savetxt}")]
    [InlineData($"a b value\n{Savetxt}")]
    [InlineData($"# The value of a and b, in May\n# seed 7\n# a b value\n# 5 6 7\n{Savetxt}# a b value\n# end")]
    [InlineData("# a b value\n0.5,2,-12.5\n1.25,3,1250")]
    [InlineData("# a\tb\tvalue\n5.000e-01\t2.000e+00\t-1.250e+01\n1.250e+00\t3.000e+00\t1.250e+03")]
    [InlineData("#\ta\tb\tvalue\n0.5\t2\t-12.5\n1.25\t3\t1250")]
    [InlineData("#   a     b    value\n  0.500 2.000\t-1.25D+01\n  1.250 3.000  1250")]
    [InlineData("#,a,b,value\n#1,0.5,2,-12.5\n#2,1.25,3,1250")]
    [InlineData($"# value,b,a\n{Clean}")]
    [InlineData(",a,b,value\n0,0.5,2,-12.5\n1,1.25,3,1250.0")]
    [InlineData("\"a\" \"b\" \"value\"\n0.5 2 -12.5\n1.25 3 1250")]
    [InlineData("a,b,value\n0.5,2,-12.5\nA,B,Value\n1.25,3,1250")]
    [InlineData("a,b,value\n0.5,2,–12.5\n125e−2,3,1250")]
    [InlineData("a;b;value\n0,5;2;—12,5\n1,25;3;1.250")]
    public void Any_way_of_writing_gives_the_same_calls(string table)
    {
        AssertClean(Read(table));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("a,b,value\nm,kg,[m/s2]\n0.5,2,-12.5\n1.25,3,1250", "\"m kg [m/s2]\" on line 2")]
    [InlineData($"{Clean}Source: the laboratory", "\"Source: the laboratory\" on line 4")]
    [InlineData($"{Clean}# 4,5,6", "on line 4")]
    public void A_row_that_is_no_call_is_named_and_not_counted(string table, string warning)
    {
        AssertClean(Read(table));
        Assert.Contains(warning, Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("NaN", false)]
    [InlineData("-nan(ind)", false)]
    [InlineData("-1.#IND00", false)]
    [InlineData("<NA>", false)]
    [InlineData("None", false)]
    [InlineData("crashed", true)]
    [InlineData("twelve", true)]
    [InlineData("-", true)]
    [InlineData("failed after 30 s", true)]
    [InlineData("#DIV/0!", true)]
    [InlineData("#N/A", true)]
    [InlineData("Err:502", true)]
    public void A_failed_call_is_counted_and_named_unless_it_is_blank_or_NaN(string value, bool isNamed)
    {
        var calls = Read($"value,a,b\n{value},4,5\n-12.5,0.5,2\n1250,1.25,3");

        Assert.Equal(double.NaN, calls[0].Value);
        AssertClean(calls[1..]);
        Assert.Equal(isNamed ? [true] : [], warnings.Select(warning => warning.Contains($"\"{value}\" on line 2")));
    }

    [Theory]
    [InlineData("(12.50)", "with a minus sign in front")]
    [InlineData("12.5-", "with a minus sign in front")]
    [InlineData("¥5", "without a currency sign")]
    [InlineData("(₹5)", "without a currency sign")]
    [InlineData("5 €", "without a currency sign")]
    [InlineData("5%", "without a percent sign")]
    [InlineData("１２", "in the digits 0 to 9")]
    [InlineData("=SUM(A:A)", "not calculated")]
    [InlineData("$ -", "")]
    [InlineData("CHF 5", "")]
    [InlineData("<0.1", "")]
    [InlineData("about 5", "")]
    [InlineData("½", "")]
    [InlineData("####", "")]
    public void What_may_be_a_number_is_refused_by_its_cell(string cell, string hint)
    {
        string[] refusals =
            [Refusal($"{Clean}4,5,{cell}"), Refusal($"{Clean}4,{cell},6"), Refusal($"a,b,value,c\n\n\n4,5,6,{cell}")];

        Assert.All(refusals.Zip(["value", "b", "c"]), each =>
        {
            Assert.Contains($"line 4: {each.Second} is \"{cell}\", but must be a plain number", each.First);
            Assert.Contains(hint, each.First);
        });
    }

    [Theory]
    [InlineData("Total")]
    [InlineData("May Total")]
    [InlineData("Min")]
    [InlineData("MAX:")]
    [InlineData("Maximum")]
    [InlineData("Mean value")]
    [InlineData("Average (all runs)")]
    [InlineData("median")]
    [InlineData("std")]
    [InlineData("Std. dev.")]
    [InlineData("Count")]
    [InlineData("Mittelwert")]
    public void A_summary_is_refused_wherever_it_and_its_label_stand(string label)
    {
        string[] calls = ["r1,0.5,2,-12.5,", "r2,1.25,3,1250,"];
        string[] summaries = [$"{label},1,2,3,", $",1,2,3,{label}", $",{label},2,3,", $"{label},,,3,"];

        Assert.All(summaries, summary => Assert.All([0, 1, 2], place => Assert.Contains(
            $"line {place + 2}: the row \"{label}\" looks like a summary",
            Refusal(string.Join('\n', ["run,a,b,value,note", .. calls[..place], summary, .. calls[place..]])))));
    }

    [Fact]
    public void A_label_that_recurs_is_data_unless_it_marks_subtotals()
    {
        const string Groups = "by,a,b,value\nr1,1,1,2\nr2,2,2,4\nstd,3,3,1.4\nmean,3,3,3\nr3,1,1,5\nr4,2,2,7\n";

        Assert.Equal(8, Read($"{Groups}std,3,3,1.4\nmean,3,3,9").Length);
        Assert.Contains("line 4: the row \"std\" looks like a summary", Refusal($"{Groups}std,3,3,1.4\nmean,3,3,6"));
        Assert.Contains("line 2: the row \"Sum\"", Refusal("by,a,b,value\nSum,3,3,6\n,1,1,2\n,2,2,4\nSum,3,3,6"));
        Assert.Equal(3, Read("a,b,value,note\n1,1,1,\n2,2,2,max iterations reached\n3,3,3,best").Length);
    }

    [Theory]
    [InlineData("# a b value\n0.5 2 -12.5\n1.25 1250", "line 3: the row has 2 cells, but the header has 3. Between")]
    [InlineData("  a b value\n0 0.5 2 -12.5", "line 2: the row has 4 cells, but the header has 3. Between spaces, an")]
    [InlineData($"a,b,value\n{Savetxt}", "line 2: the row has 1 cell, but the header has 3. It seems to have another")]
    [InlineData($"{Clean}4;5;6", "line 4: the row has 1 cell")]
    [InlineData($"{Clean}b,a,value\n4,5,6", "line 4: this is a second header, unlike that on line 1")]
    [InlineData($"# a b value\n{Savetxt}# b a value\n{Savetxt}", "line 4: this is a second header")]
    [InlineData(Savetxt, "no header row with a 'value' column")]
    public void Rows_that_do_not_fit_the_header_are_refused(string table, string message) =>
        Assert.Contains(message, Refusal(table));

    [Fact]
    public void A_heading_in_capitals_is_found_though_it_has_more_letters() => AssertClean(
        [.. CallsTable.Read(sandbox.Write("old.csv", $"GRÖSSE{Clean[1..]}"), null, ["größe", "b"], [], [])]);

    [Fact]
    public void A_damaged_table_is_read_or_refused_and_nothing_else() => Assert.All(
        [$"# {Clean}", $"# a b value\n{Savetxt}"], sample => Assert.All(
            Damage.Of(System.Text.Encoding.UTF8.GetBytes(sample), 300), table =>
            {
                if (Record.Exception(() => ReadFile(sandbox.Write("old.csv", table))) is { } e and not InputException)
                    Assert.Fail(e.ToString());
            }));

    private static void AssertClean(EarlierCall[] calls) =>
        Assert.Equal([[0.5, 2, -12.5], [1.25, 3, 1250]], calls.Select(call => call.X.Append(call.Value).ToArray()));

    private string Refusal(string table) => Assert.Throws<InputException>(() => Read(table)).Message;

    private EarlierCall[] Read(string table) => ReadFile(sandbox.Write("old.csv", table));

    private EarlierCall[] ReadFile(string path) => [.. CallsTable.Read(path, null, ["a", "b"], [new("c")], warnings)];
}
