using System.Text;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public sealed class NumbersParserTests
{
    // As ngspice prints it: in pages, and with the columns that do not fit in a second table.
    private const string Spice = """
        Circuit: the course of v(out)
        No. of Data Rows : 3
        ----------------------------------------
        Index   time            v(out)
        ----------------------------------------
        0	0.000000e+00	1.500000e+00
        1	1.000000e-03	-2.00000e+00

        Index   time            v(out)
        ----------------------------------------
        2	2.000000e-03	3.000000e-01

                 Transient Analysis  Mon Jan  1 12:00:00  2024
        Index   time            v(a,b)
        0	0.000000e+00	7.000000e+00
        1	1.000000e-03	8.000000e+00
        Total analysis time (seconds) = 0.002
        """;

    [Theory]
    [InlineData("1.5\n-2\n\n3D-1\n", null)]
    [InlineData("Model 2.1 starts\n10%\r1.5\n-2\n.3\n3 warnings\ndone", null)]
    [InlineData("t y\n0 1.5\n1 -2\n2 0.3", 2)]
    [InlineData("1.5,7\n-2,8\n0.3,9", 1)]
    [InlineData("0;1.5\n1;-2\n2;0.3", 2)]
    [InlineData(Spice, "v(out)")]
    [InlineData("\"t\",\"flow rate\",state\n[s],[L/s],[]\n0,1.5,ok\n1,-2,ok\n2,0.3,dry", "flow rate")]
    [InlineData("# t y\n0 1.5\n1 -2\n2 0.3\n# a b c\n4 5 6", "y")]
    [InlineData("| t | y |\n|---|---|\n| 0 | 1.5 |\n| 1 | -2 |\n| 2 | 0.3 |", "y")]
    public void A_column_is_found_among_other_text(string output, object? column) =>
        Assert.Equal([1.5, -2, 0.3], Read(output, column).Numbers!);

    [Fact]
    public void A_heading_may_have_a_comma_and_stand_in_a_later_table() =>
        Assert.Equal([7, 8], Read(Spice, "v(a,b)").Numbers!);

    [Fact]
    public void Each_match_of_a_pattern_gives_a_number_in_full() =>
        Assert.Equal([1.5, 0.002, 3], Read("y=1.5 y=2e-3\nwarning 7\ny=3", pattern: "y=([0-9.]+)").Numbers!);

    [Theory]
    [InlineData("1\nnan\n3", null)]
    [InlineData("t,y\n0,1\n1,\n2,3", "y")]
    public void What_is_not_a_number_keeps_its_place(string output, string? column) =>
        Assert.Equal([1, double.NaN, 3], Read(output, column).Numbers!);

    [Theory]
    [InlineData("done", null, "no row of numbers")]
    [InlineData("0 1.5\n1 2.5", null, "say which to read")]
    [InlineData("1,5\n2,5", null, "has a comma")]
    [InlineData("1,5\n2,5", 1, "has a comma")]
    [InlineData("1\n2\nsteps:\n40", null, "\"40\" after \"steps:\"")]
    [InlineData("1\n*******\n3", null, "\"*******\" as number 2")]
    [InlineData("0 1.5\n1 2.5", 3, "no column 3")]
    [InlineData("t y\n0 1.5", "z", "no table with the heading \"z\"")]
    [InlineData("name y\nfirst 1.5", "y", "no row of numbers below")]
    [InlineData("y t y\n0 1 2", "y", "two columns")]
    [InlineData("t y\n0 1\ny overflows\n1 2", "y", "two columns")]
    [InlineData("t y z\n0 1.0 2.0\n1 1.0-2.0", "y", "in a table of 3 columns")]
    [InlineData("t y\n0 1\n1 failed", "y", "\"failed\" as number 2")]
    [InlineData("t y\n0 1\nstep reduced\n1 2", "y", "may not belong")]
    public void What_could_be_misread_fails_the_call(string output, object? column, string reason) =>
        Assert.Contains(reason, Read(output, column).Failure);

    private static Outcome Read(string output, object? column = null, string? pattern = null)
    {
        var spec = new CommandSpec([], new([], []), Template: null, pattern is null ? null : new(pattern));
        var parser = NumbersParser.For(spec with { Column = column }, "there");
        foreach (var line in output.Split('\n'))
            parser.Add(Encoding.UTF8.GetBytes(line));
        return parser.Finish();
    }
}
