using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class ObservationsTableTests : IDisposable
{
    private const string WithErrors = ", error = 'sd'";

    private static readonly double[] Flows = [10.25, double.NaN, -8.8];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("time,flow,sd\n1,10.25,0.5\n2,,\n3,-8.8,2")]
    [InlineData("SD;Flow;site\r\n0,5;10,25;Köln\r\n;;Bonn\r\n\r\n2;−8,8;Ulm\r\n")]
    [InlineData("# time flow sd\n1 10.25 0.5\n2 NaN 0\n# 2.5 7 1\n3 -8.8 2")]
    [InlineData("Trial 7\n\ntime,flow,sd\ns,L/min,L/min\n1,10.25,0.5\n2,NA,?\n#2.5,7,1\n3,-8.8,2\nSource: the lab,,")]
    [InlineData("date,flow,sd\n2024-01-01,10.25,0.5\n2024-01-02\ndate,flow,sd\n2024-01-03,-8.8,2")]
    [InlineData("date,flow,sd,remark\n1 Jan 2024,10.25,0.5,\n2 Jan 2024,,,\n3 Jan 2024,-8.8,2,")]
    [InlineData("flow,sd\n10.25,0.5\n,\n-8.8,2")]
    public void A_missing_observation_keeps_its_place_in_any_form_of_table(string table)
    {
        var fit = Read(table, WithErrors).Options.Fit!;

        Assert.Equal(Flows, fit.Observed);
        Assert.Equal([0.5, double.NaN, 2], fit.Errors);
    }

    [Theory]
    [InlineData("flow\n10.25\n\n-8.8\n\n")]
    [InlineData("flow\n10,25\nNaN\n-8,8")]
    [InlineData("flow\n[L/min]\n10.25\n\"\"\n-8.8")]
    [InlineData("flow against time\ntime flow\n1 10.25\n2 nan\n3 -8.8")]
    [InlineData("flow,\ntime,flow\n1,10.25\n2,\ntime,flow\n3,-8.8")]
    [InlineData("Flow,flow\n1,10.25\n2,\n3,-8.8")]
    public void One_heading_is_enough_to_find_the_column(string table) =>
        Assert.Equal(Flows, Read(table).Options.Fit!.Observed);

    [Theory]
    [InlineData("\"flow\nrate\"", "flow rate")]
    [InlineData("flow\u00A0rate", "flow rate")]
    [InlineData("flow\u00A0rate", "flow\u00A0rate")]
    [InlineData("flow rate", "flow\u00A0rate")]
    public void A_heading_may_be_wrapped_or_have_any_kind_of_space(string heading, string column) =>
        Assert.Equal(Flows, Read($"t,{heading}\n1,10.25\n2,\n3,-8.8", column: column).Options.Fit!.Observed);

    [Fact]
    public void A_missing_heading_with_accents_is_not_blamed_on_the_encoding_alone() => Assert.Matches(
        "spelt in the same way.*UTF-8", Assert.Throws<InputException>(() => Read("flow\n1", column: "débit")).Message);

    [Theory]
    [InlineData("Source: the lab,")]
    [InlineData("Ulm;3")]
    public void A_row_that_counts_but_has_only_a_label_is_mentioned(string row) => Assert.Matches(
        "count as missing observations: .* on line 4", Read($"site,flow\nKiel,1\nBonn,2\n{row}").Warnings.Single());

    [Fact]
    public void A_blank_row_that_counts_is_mentioned_and_one_error_can_serve_for_all()
    {
        var problem = Read("flow\n1\n\n2", ", error = 0.25");

        Assert.Contains("missing observation. It has 1, from line 3", problem.Warnings.Single());
        Assert.Equal([0.25, 0.25, 0.25], problem.Options.Fit!.Errors);
    }

    [Theory]
    [InlineData("t,flow,sd\n1,2,1\n2,3,0", "line 3: sd (cell C3) is \"0\", but must be above 0")]
    [InlineData("t,flow,sd\n1,2,1\n2,3,-1", "sd (cell C3) is \"-1\", but must be above 0")]
    [InlineData("t,flow,sd\n1,2,1\n2,3,", "sd (cell C3) is empty, but that row has an observation")]
    [InlineData("t,flow,sd\n1,2,1\n2,broken,1", "flow (cell B3) is \"broken\", but must be a plain number")]
    [InlineData("t,flow,sd\n1,2,1\n2,<0.1,1", "flow (cell B3) is \"<0.1\"")]
    [InlineData("site,flow,sd\nA,2,1\nB,dry,", "flow (cell B3) is \"dry\"")]
    [InlineData("t,flow,sd\n1,2,1\n2,inf,1", "must be a finite number")]
    [InlineData("t;flow;sd\n1;1,250;1\n2;3;1", "could mean 1250 or 1.25. In fit.observed, add decimal")]
    [InlineData("t,flow,sd\n1,2,1\n2,3,5,1", "the row has 4 cells")]
    [InlineData("day,flow,sd\n1 Jan 2024,2,1\n2 Jan 2024;3;1", "another separator than the header")]
    [InlineData("day,flow,sd\n1 Jan 2024,2,1\n2 Jan 2024 3 1,,", "another separator than the header")]
    [InlineData("t,flow,sd\n1,2,1\n2,3,1\nTotal,5,2", "\"Total\" looks like a summary")]
    [InlineData("site,flow,sd\nA,2,1\nB,3,1\nMean,2.5,1", "\"Mean\" looks like a summary")]
    [InlineData("t,flow,sd\n1,2,1\nflow,t\n3,2", "a second header")]
    [InlineData("t,flow,flow,sd\n1,2,3,1", "two columns 'flow'")]
    [InlineData("t,flow,sigma\n1,2,1", "no column 'sd', which fit.observed names. The columns are t, flow, sigma")]
    [InlineData("t,rate,sd\n1,2,1", "no header row with the column 'flow'")]
    [InlineData("t,flow,sd\n1,,", "the column 'flow' has no number")]
    [InlineData("t,flow,sd\n1,2,1\n2,,", "line 4: There are fewer observations (1) than parameters (2)")]
    public void What_cannot_be_fitted_is_refused_with_its_place(string table, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(table, WithErrors)).Message);

    [Theory]
    [InlineData(", error = 0", "one number above 0")]
    [InlineData(", error = [1, 2]", "the heading of a column, or one number")]
    [InlineData(", error = 'flow'", "another column")]
    [InlineData(", errors = 'sd'", "the nearest known key is 'error'")]
    public void A_wrong_setting_is_refused(string setting, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read("flow\n1\n2", setting)).Message);

    private Problem Read(string table, string settings = "", string column = "flow")
    {
        sandbox.Write("measured.csv", table);
        return ProblemFile.Parse(
            $$"""
            variables.count = 2
            set = { kind = 'box', lower = 0, upper = 1 }
            objective.worker = ['w']
            fit.observed = { table = 'measured.csv', column = '{{column}}'{{settings}} }
            run.budget = 1
            """, sandbox.PathOf("problem.toml"));
    }
}
