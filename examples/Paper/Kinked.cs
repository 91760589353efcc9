using Glissade;

namespace Paper;

/// <summary>
/// A problem that meets the premises of Theorem 1: f(x, ξ) = ‖x − x*‖₁ / √d ± xⱼ / 2 on the unit ball, where ξ draws j
/// and the sign. In every dimension M₂ = 1.5, D = 2, f* = 0, and the start's error is 1.5.
/// </summary>
internal sealed record Kinked(int Dimension, double Epsilon)
{
    public const double Lipschitz = 1.5, Diameter = 2;

    /// <summary>The runs that each expected error is the mean of.</summary>
    public static IEnumerable<int> Seeds => [1, 2, 3];

    public double Smoothing => Epsilon / (2 * Lipschitz);

    public Forecast Forecast => Method.Forecast(Ball, definedOutside: true);

    private ZoScgs Method => new() { Epsilon = Epsilon, Lipschitz = Lipschitz };

    private L2Ball Ball => new(Dimension, radius: 1);

    private double Unit { get; } = 1 / Math.Sqrt(Dimension);

    /// <summary>The accuracy for a study at a smaller scale, since calls grow as 1 / ε².</summary>
    public static double Scaled(double epsilon, long calls) => epsilon * Math.Sqrt(1e7 / calls);

    /// <summary>Runs the schedule of Theorem 1 to its end, with δ(x) added to every value.</summary>
    public Trace Solve(int seed, ProgressBar bar, Func<ReadOnlySpan<double>, double>? delta = null)
    {
        var trace = new Trace(x => Error(x), bar);
        return trace.End(Optimizer.Minimize((x, scenario) => Value(x, scenario) + (delta?.Invoke(x) ?? 0), Ball, new()
        {
            Budget = long.MaxValue,
            Method = Method,
            Seed = seed,
            Start = [.. Enumerable.Repeat(-Unit, Dimension)],
            Noise = Noise.Seeded,
            DefinedOutside = true,
            Progress = trace,
        }));
    }

    private double Value(ReadOnlySpan<double> x, int scenario) =>
        Error(x) + (scenario % 2 - 0.5) * x[scenario / 2 % Dimension];

    private double Error(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var coordinate in x)
            sum += Math.Abs(coordinate - Unit / 2);
        return sum * Unit;
    }
}
