using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// How far a call lies from a local fit: by its noise, and by a misfit that grows with a power of its distance. That is
/// 3 for a smooth function, and 1 at a kink.
/// </summary>
/// <param name="Level">The deviation at the answer.</param>
/// <param name="Crossover">The distance at which the misfit is as large.</param>
/// <param name="Power">That power.</param>
internal sealed record Scatter(double Level, double Crossover, int Power)
{
    // Below this share of the responses' range, a fit's own rounding would pass for information.
    private const double LeastLevel = 1e-9;

    // Its highest power is still finite.
    private const double MostRatio = 1e20;

    // A guess only has to be small beside the prior.
    private const double GuessedShare = 1e-3;

    // Crossovers are tried up to this factor beyond the calls, either way.
    private const double Margin = 4;

    private const int MostResiduals = 400, Crossovers = 24, SmoothPower = 3;

    private static readonly int[] Powers = [1, 2, 3, 4, 6];

    /// <summary>Less the logarithm of its likelihood.</summary>
    public double Deviance { get; private init; }

    public double MisfitAt(double distance) => Level * Raised(distance / Crossover, Power);

    /// <summary>Repeats at one point share its misfit.</summary>
    public double At(double distance, int repeats) =>
        Level * Math.Sqrt(1.0 / repeats + Raised(distance / Crossover, 2 * Power));

    /// <summary>Before any fit: that of a smooth function, whose misfit begins at some distance.</summary>
    public static Scatter Guess(double crossover, bool isExact) =>
        new(GuessedShare * (isExact ? Math.Pow(crossover, SmoothPower) : 1), crossover, SmoothPower);

    /// <summary>By the likelihood of Laplace's distribution, which a few large residuals sway little.</summary>
    /// <param name="residuals">Each with its distance, and with the variance of its call.</param>
    public static Scatter Fit(List<(double Distance, int Repeats, double Size)> residuals)
    {
        var some = residuals.Where((_, i) => i % (1 + residuals.Count / MostResiduals) == 0).ToArray();
        var nearest = some.Select(each => each.Distance).Where(distance => distance > 0).DefaultIfEmpty(1).Min();
        var (first, last) = (Math.Log(nearest / Margin), Math.Log(Margin));
        var shapes = from power in Powers
                     from k in Enumerable.Range(0, Crossovers + 1)
                     select new Scatter(1, Math.Exp(double.Lerp(first, last, (double)k / Crossovers)), power);
        double DevianceOf(Scatter shape)
        {
            var (sum, logs) = (0.0, 0.0);
            foreach (var (distance, repeats, size) in some)
            {
                var scale = shape.At(distance, repeats);
                (sum, logs) = (sum + size / scale, logs + Math.Log(scale));
            }
            var level = Math.Max(sum / some.Length, LeastLevel);
            return sum / level + some.Length * Math.Log(level) + logs;
        }
        var best = shapes.MinBy(DevianceOf)!;
        double[] scaled = [.. residuals.Select(each => each.Size / best.At(each.Distance, each.Repeats))];
        var deviation = Vec.Norm(scaled) / Math.Sqrt(scaled.Length);
        return best with { Deviance = DevianceOf(best), Level = Math.Max(deviation, LeastLevel) };
    }

    /// <summary>Several times as fast as a general power, of which a fit takes some 200,000.</summary>
    private static double Raised(double ratio, int power)
    {
        var product = ratio = Math.Min(ratio, MostRatio);
        for (var k = 1; k < power; k++)
            product *= ratio;
        return product;
    }
}
