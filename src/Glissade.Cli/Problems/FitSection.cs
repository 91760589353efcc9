using Glissade.Cli.Problems.Tables;

namespace Glissade.Cli.Problems;

/// <summary>What <c>[fit]</c> says, and the full path of any table of observations.</summary>
internal sealed record FitSection(FitOptions? Options, string? TablePath)
{
    public static IReadOnlyList<string> Keys { get; } = ["loss", "observed"];

    public Returns Returns =>
        Options is null ? Returns.Value : Options.Observed is null ? Returns.Residuals : Returns.Predictions;

    public static FitSection Read(Section file, ReadContext context)
    {
        if (file["fit"]?.Section().Allow(Keys) is not { } section)
            return new(Options: null, TablePath: null);
        if (file.Optional("objective")["goal"] is { } goal && goal.Choice<Goal>() == Goal.Maximize)
            throw goal.MustBe("\"minimize\", or left out: a [fit] minimises its loss");
        var options = new FitOptions { Loss = section["loss"]?.Choice<Loss>() ?? Loss.Squared };
        if (section["observed"] is not { } given)
            return new(options, TablePath: null);
        var observed = given.Value as Section
            ?? throw given.MustBe("a table and its column, as in { table = \"measured.csv\", column = \"flow\" }");
        observed.Allow("table", "column", "error", "sheet", "encoding", "decimal");
        var path = context.Locate(observed.Required("table"));
        var (values, errors) = ObservationsTable.Read(path, observed, context.Warnings);
        return new(options with { Observed = values, Errors = errors }, Path.GetFullPath(path));
    }
}
