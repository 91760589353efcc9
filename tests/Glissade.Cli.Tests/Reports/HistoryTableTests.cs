using Glissade.Cli.Problems.Tables;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

/// <summary>A run's history, read back as earlier calls. The objective is Σ xᵢ, and output k is k + x₁.</summary>
public sealed class HistoryTableTests : IDisposable
{
    private const string Counters = "evaluations,seconds,iterations,failures,value,standard_error,estimate,gap";

    private readonly Sandbox sandbox = new();
    private readonly List<string> warnings = [];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("a/b", "c", "a,b,c")]
    [InlineData("value/b", "b", "value (variable),b,b (output)")]
    [InlineData("gap/seconds", "value/gap", "gap (variable),seconds (variable),value (output),gap (output)")]
    [InlineData("value/value (variable)", "", "value (variable 2),value (variable)")]
    [InlineData("a/A/Value", "VALUE/Gap", "a,A,Value,VALUE,Gap")]
    [InlineData("=a/+b/-c/@d/'e", "=f", "'=a,'+b,'-c,'@d,'e,'=f")]
    [InlineData("=a/'=a", "=a", "'=a (variable),'=a,'=a (output)")]
    [InlineData("a/ a/a /\u200B", "", "a, a (variable),a  (variable),\u200B (variable)")]
    [InlineData("a\u00A0b/a b/c;=1/d,\"e\"", "", "a\u00A0b (variable),a b,\"c;'=1\",\"d,\"\"e\"\"\"")]
    [InlineData("#a/1/2.5/max", "% x|value|max", "#a,1,2.5,max,% x|value|max")]
    public void Any_names_give_distinct_columns_that_are_read_in_any_order(
        string variables, string outputs, string headings)
    {
        string[] names = variables.Split('/');
        Output[] limited =
            [.. outputs.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(n => new Output(n) { AtMost = 99 })];
        double[] start = [.. names.Select((_, i) => 0.1 * (i + 1))];
        var path = WriteHistory(names, limited, start);

        var call = CallsTable.Read(path, null, [.. names.Reverse()], [.. limited.Reverse()], warnings).First();

        Assert.Equal($"{Counters},{headings}", sandbox.Lines(RunFolder.HistoryName)[0]);
        Assert.Equal(start.Reverse(), call.X);
        Assert.Equal(start.Sum(), call.Value);
        Assert.Equal(limited.Select((_, k) => k + start[0]).Reverse(), call.Outputs);
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_history_that_repeats_its_headings_is_read_by_their_order()
    {
        var path = sandbox.Write("old.csv", $"{Counters},value,gap,b,b\n1,0.2,0,0,7,,,0.5,1,2,3,4\n");

        var call = CallsTable.Read(path, null, ["b", "gap", "value"], [new("b"), new("seconds")], warnings).Single();

        Assert.Equal([3, 2, 1, 7, 4, double.NaN], [.. call.X, call.Value, .. call.Outputs]);
    }

    [Theory]
    [InlineData("value,b,value\n1,2,3", "there are two columns 'value'; call one of them 'value (variable)'")]
    [InlineData("b,value\n1,2", "Give the variable \"value\" the heading 'value (variable)'")]
    public void Another_table_is_told_what_to_call_such_a_column(string table, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() =>
            CallsTable.Read(sandbox.Write("old.csv", table), null, ["value", "b"], [], warnings)).Message);

    private string WriteHistory(string[] names, Output[] outputs, double[] start)
    {
        using (var journal = File.Create(sandbox.PathOf(RunFolder.JournalName)))
        {
            var search = new Search(
                new Box(new double[names.Length], [.. names.Select(_ => 1.0)]),
                new() { Budget = 1, Noise = Noise.None, Start = start, Outputs = outputs, Journal = journal });
            while (search.Ask() is { } batch)
                batch.Tell(0, batch.Point(0).Sum(), [.. outputs.Select((_, k) => k + batch.Point(0)[0])]);
        }
        using var file = new StringWriter();
        Csv.WriteHistory(file, RunJournal.Record(sandbox.Folder), names);
        return sandbox.Write(RunFolder.HistoryName, file.ToString());
    }
}
