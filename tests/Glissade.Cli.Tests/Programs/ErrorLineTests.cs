using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public sealed class ErrorLineTests : PoolRun
{
    [Theory]
    [InlineData("reading|>Error: the mesh is inverted|Finished in 0.2 s")]
    [InlineData(">Error in f(x) : no such object|Calls: g -> f|Execution halted")]
    [InlineData("Traceback (most recent call last):|  raise ValueError(x)|>ValueError: negative mass|cleaning up")]
    [InlineData(">Exception in thread \"main\" java.lang.IllegalStateException: no|\tat Errors.error(Errors.java:3)")]
    [InlineData(">model.c:3: error: no such type|1 error generated.|make: *** [all] Error 1")]
    [InlineData(">ERROR: no licence|ERROR: giving up|srun: error: node1: task 0: Exited with exit code 1")]
    [InlineData(">Fortran runtime error: Bad real number|Error termination. Backtrace:|#0 0x7f in ???")]
    [InlineData(">12:00:01 [ERROR] diverged|12:00:02 [INFO] closing")]
    [InlineData("Error: no plug-in, so going on|step 1|>Error: diverged|Error: 3.5e-2|bye")]
    [InlineData("rms error: 0.003|0 errors|Warning: the error is large|>out of memory")]
    public void A_failure_in_one_line_quotes_the_error_or_else_the_last_line(string output)
    {
        var lines = output.Split('|');

        var phrase = Phrases.OneLine(string.Join("\n  ", ["failed:", .. lines.Select(line => line.TrimStart('>'))]));

        Assert.Equal($"failed: {lines.Single(line => line[0] == '>')[1..]}", phrase);
    }

    [Fact]
    public void An_error_that_goes_on_in_the_next_line_is_quoted_with_it() =>
        Assert.Equal("failed: Error: no mesh", Phrases.OneLine("failed:\n  Error:\n    no mesh\n  bye"));

    [Fact]
    public void An_error_that_a_worker_got_over_is_forgotten()
    {
        var output = new LastOutput();
        foreach (var line in Enumerable.Repeat("working", 20).Prepend("Error: no plug-in"))
            output.Add(line);

        output.ForgetError();

        Assert.Equal(["working"], output.Lines().Distinct());
    }

    [Needs("sh", "seq")]
    public async Task The_error_is_quoted_however_long_its_trailer_is()
    {
        var command = Shell("command", "echo start; echo 'Error: no mesh'; seq 500; exit 1", "{x}");

        var failure = (await CallAsync(command))[0].Failure!;

        Assert.Equal("the command ended with exit code 1. Its last output: Error: no mesh", Phrases.OneLine(failure));
        Assert.EndsWith("499\n  500", failure, StringComparison.Ordinal);
    }
}
