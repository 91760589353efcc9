using Glissade.Solving;

namespace Glissade.Cli.Runs;

/// <summary>The least and the greatest value of each variable over the set.</summary>
internal sealed record Extent(double[] Lower, double[] Upper)
{
    public static Extent Of(SolverContext context) =>
        new(context.ToUser(context.Domain.Lower), context.ToUser(context.Domain.Upper));

    public double Range(int i) => Upper[i] - Lower[i];

    /// <summary>Where a variable lies in its range, from 0 to 1.</summary>
    public double Share(double[] x, int i) => Range(i) > 0 ? Math.Clamp((x[i] - Lower[i]) / Range(i), 0, 1) : 0.5;

    /// <summary>
    /// The distance, as a share of the range, within which a limit is active: averaged steps never quite reach it.
    /// Where thousands of variables split one total, even an equal share is a small part of the range.
    /// </summary>
    public double Nearness() => Math.Min(1e-4, 0.01 / Lower.Length);
}
