using Glissade.Cli.Reports;
using Glissade.Cli.Studies;

namespace Glissade.Cli.Tests;

/// <summary>What people do with a table, after trials 1 to 3 were asked for at 10, 50 and 90 degrees.</summary>
public sealed class TellingTests : IDisposable
{
    private const string Header = "id,heat,oil,value,cost", Monday = "1,10,corn,5,1|2,50,corn,6,1|3,90,olive,7,1";

    private readonly Sandbox sandbox = new();
    private readonly List<string> warnings = [];

    public TellingTests()
    {
        var problem = sandbox.Write("problem.toml", """
            variables.names = ["heat"]
            set = { kind = "box", lower = 0, upper = 100 }
            choices.oil = ["corn", "olive"]
            outputs = [{ name = "cost", at_most = 5 }]
            """);
        using var folder = StudyFolder.Begin(problem, sandbox.PathOf("study"), new());
        folder.Study.Tell(new([10, 0]), new([50, 0]), new([90, 1]));
    }

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("run a little off", "1,11,corn,5,1|2,50,olive,6,1|3,104,olive,7,1",
        "1,11,corn,5,1|2,50,olive,6,1|3,104,olive,7,1")]
    [InlineData("leave a row blank or out", "1,10,corn,5,1|2,50,corn,,", "1,10,corn,5,1|2,50,corn,,|3,90,olive,,")]
    [InlineData("fill a blank as R does", "1,10,corn,5,NA|2,50,corn,NA,NA|3,90,olive,-,",
        "1,10,corn,5,|2,50,corn,,|3,90,olive,,")]
    [InlineData("spoil", "1,10,corn,Failed,|2,50,corn,spoilt,x|3,90,olive,NaN,",
        "1,10,corn,failed,|2,50,corn,skip,|3,90,olive,failed,")]
    [InlineData("repeat", $"{Monday}|2,50,corn,6.5,1|,50,corn,6,1", $"{Monday}|4,50,corn,6.5,1|5,50,corn,6,1")]
    [InlineData("paste a row twice", $"{Monday}|2,50,corn,6,1", Monday)]
    [InlineData("add", $",20,Corn,1,1|{Monday}|mine,30,corn,2,1|9,40,corn,3,1",
        $"{Monday}|4,20,corn,1,1|5,30,corn,2,1|9,40,corn,3,1")]
    [InlineData("drop the ids", ",90,olive,7,1|,10,corn,5,1|,50,corn,6,1", Monday)]
    [InlineData("drop the settings", "3,,,7,1|1,,,5,1|2,,,6,1", Monday)]
    public void One_table_does_what_they_expect_and_no_more_when_it_is_told_again(
        string slip, string rows, string expected)
    {
        Assert.Equal((slip, expected), (slip, Tell(rows)));
        Assert.Equal(expected, Tell(rows));
        Assert.Equal(expected, Tell(string.Join('|', rows.Split('|').Reverse()), "a sorted copy.csv"));
    }

    [Theory]
    [InlineData("correct a value", Monday, "2,50,corn,60,1", "1,10,corn,5,1|2,50,corn,60,1|3,90,olive,7,1")]
    [InlineData("correct a setting", Monday, "2,5,corn,6,1", "1,10,corn,5,1|2,5,corn,6,1|3,90,olive,7,1")]
    [InlineData("take a result back", Monday, "2,50,corn,skip,", "1,10,corn,5,1|2,50,corn,skip,1|3,90,olive,7,1")]
    [InlineData("tell the blank table", Monday, "1,10,corn,,|2,50,corn,,", Monday)]
    [InlineData("give an output late", "1,10,corn,5,|2,50,corn,6,1|3,90,olive,7,1", "1,10,corn,,1", Monday)]
    [InlineData("use an id again", Monday, "2,20,olive,9,1", $"{Monday}|4,20,olive,9,1")]
    [InlineData("use an id again nearby", Monday, "2,56,corn,9,1", $"{Monday}|4,56,corn,9,1")]
    [InlineData("swap two ids", Monday, "1,10,corn,5,1|3,50,corn,6,1|2,90,olive,7,1", Monday)]
    [InlineData("complete their own", $"{Monday}|,20,corn,1,", ",20,corn,1,2", $"{Monday}|4,20,corn,1,2")]
    [InlineData("correct their own", $"{Monday}|,20,corn,1,1", $"{Monday}|,20,corn,2,1", $"{Monday}|4,20,corn,2,1")]
    [InlineData("correct its setting", $"{Monday}|,20,corn,1,1", $"{Monday}|,28,corn,1,1", $"{Monday}|4,28,corn,1,1")]
    [InlineData("correct it by its id", $"{Monday}|,20,corn,1,1", "4,20,corn,2,1", $"{Monday}|4,20,corn,2,1")]
    [InlineData("tell their own alone", $"{Monday}|,20,corn,1,1", ",20,corn,1,1", $"{Monday}|4,20,corn,1,1")]
    [InlineData("keep one sheet", "1,10,corn,5,1|,20,corn,1,1", $"{Monday}|,20,corn,1,1|,20,corn,1,1",
        $"{Monday}|4,20,corn,1,1|5,20,corn,1,1")]
    [InlineData("run a control daily", "1,10,corn,5,1|,20,corn,1,1", "2,50,corn,6,1|3,90,olive,7,1|,20,corn,1,1",
        $"{Monday}|4,20,corn,1,1|5,20,corn,1,1")]
    public void So_does_a_later_one_and_the_first_does_not_undo_it(
        string slip, string first, string second, string expected)
    {
        Tell(first);

        Assert.Equal((slip, expected), (slip, Tell(second, "tuesday.csv")));
        Assert.Equal(expected, Tell(second, "tuesday.csv"));
        Assert.Equal(expected, Tell(first));
    }

    [Fact]
    public void A_correction_in_one_file_can_be_taken_back_there()
    {
        Tell(Monday);
        Tell(Monday.Replace(",6,", ",8,"));

        Assert.Equal(Monday, Tell(Monday));
    }

    [Fact]
    public void A_file_of_one_row_without_an_id_can_be_corrected()
    {
        Tell(",20,corn,91,1");

        Assert.EndsWith("olive,,|4,20,corn,9.1,1", Tell(",20,corn,9.1,1"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_standard_error_may_come_later()
    {
        Tell(Monday);

        Assert.StartsWith(
            "1,10,corn,5,0.3,1|", Tell("1,,,0.3", header: "id,value,cost,standard_error"), StringComparison.Ordinal);
    }

    [Fact]
    public void Without_a_column_of_ids_a_row_is_the_open_trial_that_it_is_near() => Assert.Equal(
        "1,10,corn,,|2,52,corn,6,1|3,90,olive,,|4,70,corn,2,1",
        Tell("52,corn,6,1|70,corn,2,1", header: "heat,oil,value,cost"));

    [Fact]
    public void Other_columns_are_ignored_with_a_warning_but_a_standard_error_is_kept()
    {
        Assert.StartsWith(
            "1,10,corn,5,0.2,1|2,50,corn,6,,1",
            Tell("1;5;1;0,2;max|2;6;1;;", header: "ID;Value;cost;standard_error;remark"), StringComparison.Ordinal);
        Assert.Contains(warnings, warning => warning.EndsWith("ignored: remark", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("2,500,corn,6,1", "in cell B3, variable \"heat\" is 500, but must be from 0 to 100")]
    [InlineData("2,hot,corn,6,1", "heat, in cell B3, is \"hot\"")]
    [InlineData("2,,corn,6,1", "heat, in cell B3, is empty")]
    [InlineData("2,50,palm,6,1", "oil, in cell C3, is \"palm\", but must be \"corn\" or \"olive\"")]
    [InlineData("2,50,corn,6 g,1", "value, in cell D3, is \"6 g\"")]
    [InlineData("2,50,corn,good,1", "or 'failed', or 'skip'")]
    [InlineData("2,50,corn,#DIV/0!,1", "value, in cell D3")]
    [InlineData("2,50,corn,6,<1", "cost, in cell E3")]
    [InlineData("2.5,50,corn,6,1", "id, in cell A3")]
    [InlineData("7,,,6,1", "id, in cell A3, is 7, but there is no such trial")]
    [InlineData("2,50,corn,6,5,1", "the row has 6 cells")]
    [InlineData("Total,150,,18,3", "looks like a summary")]
    [InlineData("mean,,,5,1", "looks like a summary")]
    public void A_table_with_a_fault_changes_nothing_and_the_cell_is_named(string row, string cause)
    {
        var journal = File.ReadAllBytes(sandbox.PathOf("study/journal.jsonl"));

        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Tell($"1,10,corn,5,1|{row}")).Message, StringComparison.Ordinal);

        Assert.Equal(journal, File.ReadAllBytes(sandbox.PathOf("study/journal.jsonl")));
    }

    [Fact]
    public void A_kill_at_any_byte_of_the_journal_loses_and_doubles_nothing()
    {
        const string Rows = ",20,corn,1,1|1,10,corn,5,1|,20,corn,1,1|2,50,corn,6,1|2,50,corn,6.5,1|3,90,olive,7,1";
        var path = sandbox.PathOf("study/journal.jsonl");
        var (before, expected, whole) = (new FileInfo(path).Length, Tell(Rows), File.ReadAllBytes(path));

        // Within a line all places are alike, but for its ends.
        for (var length = (int)before; length < whole.Length; length++)
        {
            if (length % 50 != 0 && !whole.AsSpan(length - 2, 3).Contains((byte)'\n'))
                continue;
            File.WriteAllBytes(path, whole[..length]);
            Assert.Equal((length, expected), (length, Tell(Rows)));
        }
    }

    [Fact]
    public void Names_and_options_stay_text_and_come_back_as_they_were_written()
    {
        var problem = sandbox.Write("odd.toml", """
            variables.names = ["id", "value", "gap", "=a,b"]
            set = { kind = "simplex" }
            choices.kind = ["@x", "1.50", "failed", "total"]
            """);
        using var folder = StudyFolder.Begin(problem, sandbox.PathOf("odd"), new());
        var asked = folder.Study.Ask(8);
        var table = Written(folder, asked.Select(trial => trial with { Value = -trial.Id }));

        folder.Tell(sandbox.Write("odd.csv", table), new("", 0, ""), warnings);

        Assert.StartsWith(
            "id,id (variable),value (variable),gap,\"'=a,b\",kind,value\r\n", table, StringComparison.Ordinal);
        Assert.Equal(asked.Select(trial => trial.X), folder.Study.Trials.Select(trial => trial.X));
        Assert.Equal((8, 0), (folder.Study.Trials.Count(trial => trial.Value == -trial.Id), warnings.Count));
    }

    [Fact]
    public void A_fit_has_a_column_for_each_residual()
    {
        var problem =
            sandbox.Write("fit.toml", "variables.count = 1\nset = { kind = 'box', lower = 0, upper = 9 }\n[fit]");
        using var folder = StudyFolder.Begin(problem, sandbox.PathOf("fit"), new());

        folder.Tell(sandbox.Write("fit.csv", "x1,residual1,residual2\n1,-2,3\n5,failed,"), new("", 0, ""), warnings);

        Assert.Equal(
            "id,x1,residual1,residual2\r\n1,1,-2,3\r\n2,5,failed,failed\r\n", Written(folder, folder.Study.Trials));
    }

    private static string Written(StudyFolder folder, IEnumerable<Trial> trials)
    {
        using var text = new StringWriter();
        Csv.WriteTrials(text, folder.Columns, trials);
        return text.ToString();
    }

    /// <summary>Takes and returns rows with a bar between them.</summary>
    private string Tell(string rows, string name = "monday.csv", string header = Header)
    {
        using var folder = StudyFolder.Open(sandbox.PathOf("study"));
        folder.Tell(sandbox.Write(name, $"{header}|{rows}".Replace('|', '\n')), new("", 0, ""), warnings);
        return string.Join('|', Written(folder, folder.Study.Trials).TrimEnd().Split("\r\n")[1..]);
    }
}
