using System.Text;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class VariablesTableTests : IDisposable
{
    private const string Clean = "name,lower,upper,start\ncafé,-0.5,1250.5,1\ntv,0,2,1.5\n";

    private readonly Sandbox sandbox = new();

    static VariablesTableTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(Clean, "utf-8")]
    [InlineData(Clean, "windows-1252")]
    [InlineData("\uFEFFname;lower;upper;start\r\ncafé;-0,5;1.250,5;1\r\ntv;0;2;1,5\r\n", "utf-8")]
    [InlineData("\uFEFFname\tlower\tupper\tstart\r\ncafé\t−0,5\t1 250,5\t1\r\ntv\t0\t2\t1,5", "utf-16")]
    [InlineData("Plan, 2026; final\n\n START , Name,UPPER,note,Lower\n\n"
        + "1, café ,\"1,250.5\",\"a, b\",-.5\n,,,,\n1.5,tv,2,,0\n", "utf-16BE")]
    [InlineData("sep=;\nname;lower;upper;start;\n# the first\ncafé;-5e-1;1250.5;1;\ntv;0;2;1.500;\n", "utf-8")]
    [InlineData($"# {Clean}# two, in all\n", "utf-8")]
    [InlineData("# name lower upper start\ncafé  –0.5 1250.5 1\ntv     0   2      1.500\n", "utf-8")]
    public void Any_way_of_saving_gives_the_same_variables(string table, string encoding) =>
        AssertClean(Read(Encoding.GetEncoding(encoding).GetBytes(table)));

    [Theory]
    [InlineData("name;lower;upper\na;0;1.250", "line 2: upper of \"a\" is \"1.250\", which could mean 1.25 or 1250")]
    [InlineData("name,lower,upper\na,0,\"1,250\"", "which could mean 1250 or 1.25")]
    [InlineData("name;lower;upper\na;0,5;1.5", "is \"1.5\", but must be written with a decimal comma")]
    [InlineData("name,lower,upper\na,0,5,1,5", "line 2: the row has 5 cells, but the header has 3")]
    [InlineData("name,lower,upper\n\na,0", "line 3: the row has 2 cells, but the header has 3")]
    [InlineData("name,lower,upper\na,0,5%", "line 2: upper of \"a\" is \"5%\", but must be a plain number")]
    [InlineData("name,lower,upper\na,0,1\nb,0,", "line 3: upper of \"b\" is empty")]
    [InlineData("name,lower,upper\na,0,1\nb,2,1", "line 3: lower of \"b\" is 2, but must be at most upper, 1")]
    [InlineData("name,lower,upper\na,0,1\na,0,1", "line 3: the name \"a\" is used twice; the first is on line 2")]
    [InlineData("name,lower,upper\na,0,1\nb,0,2\nTotal,0,3", "line 4: the row \"Total\" looks like a total")]
    [InlineData("name,lower,upper,start\na,0,1,\nb,0,1,1", "line 2: start of \"a\" is empty")]
    [InlineData("name,lower,uper\na,0,1", "line 1: the column 'uper' would be ignored. Call it 'upper'")]
    [InlineData("name,lower,upper,Upper\na,0,1,2", "line 1: there are two columns 'upper'")]
    [InlineData("name,lower,upper\n,kg,kg\na,0,1", "line 2: the row has no name")]
    [InlineData("name,lower,upper,x\na,0,1,\nb,0,1,\"wide\nc,0,1,\n", "line 3: a quote opens here and is not closed")]
    [InlineData("name;lower;upper\na;0;1\nb;0;\"1", "line 3: a quote opens here and is not closed")]
    [InlineData("name,lower,upper\n\"a,0,1\n\"b\",0,1", "line 2: a quote opens here and is not closed")]
    [InlineData("name,lower,upper,x\n5\" a,0,1,\"wide\nb,0,1,", "line 2: a quote opens here and is not closed")]
    [InlineData("\"Plan\nname,lower,upper\na,0,1", "line 1: a quote opens here and is not closed")]
    [InlineData("name,lower,upper,x\na,0,1,\"\nb,0,1,\"\nc,0,1,", "line 2: a quote opens here and takes in the row 'b")]
    [InlineData("name,lower,upper\n\"a,0,1\nb 5\",0,1", "line 2: a quote opens here and takes in the row 'b 5")]
    [InlineData("name,lower,upper\na,0,\"1\"5", "line 2: upper of \"a\" is \"\"1\"5\", but must be a plain number")]
    [InlineData("name,lower,upper", "gives 0 variables")]
    [InlineData("a,0,1", "no header row with a 'name' column")]
    public void What_could_be_misread_is_refused(string table, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(table))).Message);

    [Theory]
    [InlineData("\"north\r\nwing\"", "north wing")]
    [InlineData("\"north \n wing\"", "north wing")]
    [InlineData("north\twing", "north wing")]
    [InlineData("north\u00A0wing\u200B", "north wing")]
    [InlineData("north  wing", "north  wing")]
    [InlineData("5\" disk", "5\" disk")]
    [InlineData("\"Gold\" plan", "\"Gold\" plan")]
    public void A_name_is_one_plain_line_and_keeps_its_quotes(string cell, string name)
    {
        var table = $"name,lower,upper,note\n{cell},0,1,\nlast,0,1,\"one, two, three\nfour, five, six, seven\"";

        Assert.Equal([name, "last"], Read(Encoding.UTF8.GetBytes(table)).Names);
    }

    [Fact]
    public void An_open_quote_is_named_however_much_follows_it()
    {
        var table = "name,lower,upper\n\"" + string.Concat(Enumerable.Range(0, 20_000).Select(i => $"x{i},0,1\n"));

        var error = Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(table)));

        Assert.Contains("line 2: a quote opens here", error.Message);
    }

    [Fact]
    public void The_problem_file_can_settle_the_decimal_mark_and_the_code_page()
    {
        var table = Encoding.GetEncoding(1251).GetBytes("name;lower;upper\nцена;0;1.250");

        var problem = Read(table, "encoding = 'windows-1251'\ndecimal = ','");

        Assert.Equal(["цена"], problem.Names);
        Assert.Equal([1250], Vertex(problem, -1));
        Assert.Contains("not UTF-8", Assert.Throws<InputException>(() => Read(table, "decimal = ','")).Message);
    }

    [Fact]
    public void A_blank_bound_is_the_sets_own()
    {
        var table = "name,upper\na,2\nb,\nc,inf"u8.ToArray();

        Assert.Equal([2, 3, 5], Vertex(Read(table, set: "kind = 'simplex'\ntotal = 10\nupper = 3"), -3, -2, -1));
        var error = Assert.Throws<InputException>(() => Read(table, set: "kind = 'l2-ball'"));
        Assert.Contains("takes no bounds", error.Message);
    }

    [Fact]
    public void A_workbook_gives_the_same_variables() => AssertClean(Read(Workbook(), "sheet = 'Plan'"));

    [Theory]
    [InlineData("", "add sheet = \"Plan\", \"Error\", \"Formula\" or \"Date\"")]
    [InlineData("sheet = 'Error'", "line 2: upper of \"a\", in cell C2, shows the error #DIV/0!")]
    [InlineData("sheet = 'Formula'", "line 2: upper of \"a\", in cell C2, is a formula that was never calculated")]
    [InlineData("sheet = 'Date'", "line 2: upper of \"a\" is a date or time")]
    public void A_workbook_that_could_be_misread_is_refused(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Workbook(), keys)).Message);

    [Fact]
    public void A_damaged_table_is_read_or_refused_and_nothing_else() =>
        Assert.All(Damage.Of(Encoding.UTF8.GetBytes(Clean), 1000).Concat(Damage.Of(Workbook(), 50)), table =>
        {
            if (Record.Exception(() => Read(table)) is { } error and not InputException)
                Assert.Fail(error.ToString());
        });

    private static byte[] Workbook() =>
        File.ReadAllBytes(Path.Combine(Tool.Repository, "tests/Glissade.Cli.Tests/Problems/Fixtures/variables.xlsx"));

    private static void AssertClean(Problem problem)
    {
        Assert.Equal(["café", "tv"], problem.Names);
        Assert.Equal([1, 1.5], problem.Options.Start!);
        Assert.Equal([-0.5, 0], Vertex(problem, 1, 1));
        Assert.Equal([1250.5, 2], Vertex(problem, -1, -1));
    }

    private static double[] Vertex(Problem problem, params double[] direction)
    {
        var vertex = new double[direction.Length];
        problem.Set.MinimizeLinear(direction, vertex);
        return vertex;
    }

    private Problem Read(byte[] table, string keys = "", string set = "kind = 'box'")
    {
        sandbox.Write("the täble", table);
        var text = $"objective.worker = ['w']\nrun.budget = 1\n[variables]\ntable = 'the täble'\n{keys}\n[set]\n{set}";
        return ProblemFile.Parse(text, sandbox.PathOf("problem.toml"));
    }
}
