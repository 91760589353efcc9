using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// Calls one and two steps from the start, where a step moves some variables by their sizes. They show in how many
/// steps some response would change by its own size, or its slope would.
/// </summary>
internal sealed class Ray(SolverContext context, int[] variables)
{
    /// <summary>From a start at zero it takes one more call, this far out, to tell a power law.</summary>
    public const int MostSteps = 4;

    // A response follows a power law if two readings of its exponent agree to this share, and are not near that of a
    // constant, or from zero that of a line.
    private const double SameExponent = 0.01, LeastExponent = 0.1;

    private readonly List<double[]> calls = [context.Criterion.Responses(context.StartValue, context.StartOutputs)];
    private readonly bool isFromZero = context.Domain.StartsAtZero(variables[0]);

    /// <summary>That count of steps. It is infinite if nothing shows, and zero if a call has failed.</summary>
    public double Scale => calls.Exists(call => double.IsNaN(call[0])) ? 0 : Responses.Min(ScaleOf);

    private IEnumerable<int> Responses => Enumerable.Range(0, calls[0].Length);

    public IEnumerable<Probes> Measure(int seed)
    {
        var end = End();
        foreach (var probes in Call(end, [1, 2], seed))
            yield return probes;
        var mayBePowerLaw = isFromZero && Responses.Any(j => Math.Abs(ExponentFromZero(j, 1) - 1) > LeastExponent);
        foreach (var probes in mayBePowerLaw ? Call(end, [MostSteps], seed) : [])
            yield return probes;
    }

    /// <summary>It leads away from zero, unless a bound is in the way.</summary>
    private double[] End()
    {
        var domain = context.Domain;
        double[] end = [.. context.Start];
        foreach (var i in variables)
        {
            var way = Math.CopySign(MostSteps * domain.FromUser(i, domain.Sizes[i]), end[i]);
            double Room(double step) => Math.Abs(Math.Clamp(step, domain.Lower[i] - end[i], domain.Upper[i] - end[i]));
            end[i] += Room(way) >= Room(-way) ? way : -way;
        }
        context.Region.Project(end);
        return end;
    }

    private IEnumerable<Probes> Call(double[] end, int[] steps, int seed)
    {
        var (points, point) = (new Points(end.Length) { IsRepeat = true }, new double[end.Length]);
        foreach (var count in steps)
        {
            Vec.Blend(context.Start, end, (double)count / MostSteps, point);
            points.Add(point, seed);
        }
        yield return points;
        calls.AddRange(steps.Select((_, k) => context.Criterion.Responses(points.Values[k], points.Outputs(k))));
    }

    private double ScaleOf(int j)
    {
        var (first, second, third) = (calls[0][j], calls[1][j], calls[2][j]);
        var noise = context.Noise.Evidence == Noise.Independent ? context.Noise.LevelOf(j) : 0;
        var error = Significance.Clear * Math.Max(noise, NoiseModel.SummationError * Math.Abs(first));
        var (slope, bend) = (Math.Abs(second - first), Math.Abs(third - 2 * second + first));
        if (slope <= error || (!isFromZero && IsPowerLaw(j)))
            return double.PositiveInfinity;
        return Math.Min(
            first == 0 ? double.PositiveInfinity : Math.Abs(first) / slope,
            bend <= error || (isFromZero && RisesAsPowerLaw(j)) ? double.PositiveInfinity : slope / bend);
    }

    /// <summary>Such a response is the same at every scale.</summary>
    private bool IsPowerLaw(int j)
    {
        var step = context.Domain.Sizes[variables[0]]
            / Math.Abs(context.Domain.ToUser(variables[0], context.Start[variables[0]]));
        var exponent = Math.Log(calls[1][j] / calls[0][j], 1 + step);
        return Math.Abs(exponent) > LeastExponent
            && Agree(exponent, Math.Log(calls[2][j] / calls[1][j], (1 + 2 * step) / (1 + step)));
    }

    private bool RisesAsPowerLaw(int j) => calls.Count > 3 && ExponentFromZero(j, 1) is var exponent
        && Math.Abs(exponent - 1) > LeastExponent && Agree(exponent, ExponentFromZero(j, 2));

    private double ExponentFromZero(int j, int call) =>
        Math.Log2((calls[call + 1][j] - calls[0][j]) / (calls[call][j] - calls[0][j]));

    private static bool Agree(double exponent, double other) => Math.Abs(other / exponent - 1) < SameExponent;
}
