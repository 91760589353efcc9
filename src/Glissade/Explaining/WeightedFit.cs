using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// Weighted least squares, with a level for each scenario and a wide normal prior on the coefficients. The prior leaves
/// whatever the calls do not determine in doubt, where leaving a term out would set it to zero.
/// </summary>
internal sealed class WeightedFit
{
    // In multiples of the responses' range. Along a narrow valley, terms far larger than that cancel.
    private const double PriorDeviation = 1e4;

    // A call with less freedom than this is fitted whatever it gave.
    private const double LeastFreedom = 0.02;

    private readonly int[][] scenarios;
    private readonly double[] deviations, residuals, freedom;
    private readonly Factorization columns;
    private readonly List<double> projections = [];

    /// <param name="responses">One for each call, in a range of about 1.</param>
    /// <param name="deviations">Their errors.</param>
    /// <param name="scenarios">The calls that share a level.</param>
    /// <param name="mostTerms">How many may be added.</param>
    public WeightedFit(double[] responses, double[] deviations, int[][] scenarios, int mostTerms)
    {
        (this.deviations, this.scenarios, freedom) = (deviations, scenarios, new double[responses.Length]);
        (columns, residuals) = (new(responses.Length + mostTerms, mostTerms), new double[responses.Length + mostTerms]);
        Whitened(responses).CopyTo(residuals, 0);
        foreach (var calls in scenarios)
        {
            var total = calls.Sum(Weight);
            Array.ForEach(calls, i => freedom[i] = 1 - Weight(i) / total);
        }
    }

    public double DegreesOfFreedom => freedom.Sum();

    public double[] Coefficients => Solved([.. projections]);

    /// <summary>What the fit leaves of a call, in its own units.</summary>
    public double Residual(int call) => residuals[call] * deviations[call];

    /// <summary>The same, enlarged by what the fit has taken of its error. Null if that is nearly all.</summary>
    public double? Studentized(int call) =>
        freedom[call] > LeastFreedom ? Residual(call) / Math.Sqrt(freedom[call]) : null;

    public void Add(double[] term)
    {
        var column = Whitened(term);
        column[deviations.Length + columns.Count] = 1 / PriorDeviation;
        columns.TryAppend(column, leastDistance: 0);
        var unit = columns[columns.Count - 1];
        projections.Add(Vec.Dot(unit, residuals));
        Vec.Move(residuals, -projections[^1], unit, residuals);
        for (var i = 0; i < freedom.Length; i++)
            freedom[i] -= unit[i] * unit[i];
    }

    /// <summary>By how many of its standard errors a further term would differ from zero.</summary>
    public double Significance(double[] term)
    {
        var column = Whitened(term);
        column[^1] = 1 / PriorDeviation;
        columns.Orthogonalize(column);
        var clustered = scenarios.Length == 1 ? 0
            : Vec.Norm([.. scenarios.Select(calls => calls.Sum(i => column[i] * residuals[i]))]);
        return Math.Abs(Vec.Dot(column, residuals)) / Math.Max(Vec.Norm(column), clustered);
    }

    /// <summary>
    /// Coefficients from the posterior. The errors within a scenario go together, so there they are its own residuals
    /// times one random number: the wild cluster bootstrap (Cameron, Gelbach and Miller, 2008).
    /// </summary>
    public double[] Draw(RandomKey random)
    {
        var (errors, spread) = (new double[residuals.Length], new double[(int)Math.Clamp(Freedom, 1, 64)]);
        random[0].FillGaussian(errors);
        random[1].FillGaussian(spread);
        foreach (var calls in scenarios.Length > 1 ? scenarios : [])
        {
            var sign = errors[calls[0]];
            Array.ForEach(calls, i => errors[i] = sign * Studentized(i) / deviations[i] ?? errors[i]);
        }

        // The deviations are themselves estimates, which makes the posterior Student's.
        var factor = Math.Sqrt(spread.Length) / Vec.Norm(spread);
        var shifts = scenarios.Length > 1 ? Rows.Multiply([.. columns.Basis], errors) : errors;
        return Solved([.. projections.Select((projection, k) => projection + factor * shifts[k])]);
    }

    private double Freedom =>
        scenarios.Length > 1 ? Math.Min(scenarios.Length - 1, DegreesOfFreedom) : DegreesOfFreedom;

    private double Weight(int call) => 1 / (deviations[call] * deviations[call]);

    private double[] Solved(double[] values)
    {
        columns.Solve(values);
        return values;
    }

    private double[] Whitened(double[] values)
    {
        var whitened = new double[residuals.Length];
        foreach (var calls in scenarios)
        {
            var (sum, total) = (0.0, 0.0);
            foreach (var i in calls)
                (sum, total) = (sum + Weight(i) * values[i], total + Weight(i));
            foreach (var i in calls)
                whitened[i] = (values[i] - sum / total) / deviations[i];
        }
        return whitened;
    }
}
