using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// Shortens the first steps if one of them, and its opposite, lose many times the start's own value. The bounds are
/// then far wider than the problem, which a start at zero cannot show. Under noise the methods would not find that out
/// soon: it tends to grow with the value, and they answer it by probing wider.
/// </summary>
internal sealed class ScaleSearch(SolverContext context)
{
    // Steps are too long above the first multiple of the start's value, and are shortened until below the second.
    private const double TooLong = 10, ShortEnough = 2;

    // Each call is as near as a parabola suggests, but within these shares of the last one's distance.
    private const double LeastFactor = 0.05, MostFactor = 0.4;

    // If so many calls do not get there, the start's value is as good as zero, and says nothing of the scale.
    private const int MostCalls = 6;

    // A method's first steps are longer than the one that was tried, and it widens them more readily than it narrows.
    private const double Shortfall = 0.6;

    // The start's value has to stand clear of its change in so many more calls.
    private const int Repeats = 2;

    private readonly Points points = new(context.Domain.Dimension) { IsRepeat = true };
    private double size = Math.Abs(context.StartValue);

    /// <summary>The shorter step, if one was needed and found, and the share of the first scale to take.</summary>
    public (double[] Point, double Share)? Found { get; private set; }

    /// <param name="first">A call one step from the start.</param>
    /// <param name="seed">The start's scenario.</param>
    public IEnumerable<Probes> Steps(Call first, int seed)
    {
        // From a start that breaks a limit, a rise may be the price of meeting it.
        if (!context.IsStartFeasible || size == 0 || Rise(first.Value) <= TooLong)
            yield break;
        foreach (var probes in AllowForNoise())
            yield return probes;
        if (Rise(first.Value) <= TooLong)
            yield break;
        var (rise, share) = (Rise(first.Value), 1.0);
        double[] far = [.. first.Point], point = [.. far];
        Vec.Blend(context.Start, far, -1, point);
        context.Region.Project(point);
        if (Vec.Distance(point, context.Start) > MostFactor * Vec.Distance(far, context.Start))
        {
            yield return points.Clear().Add(point, seed);
            if (Rise(points.Values[0]) <= TooLong)
                yield break;
        }
        for (var k = 0; k < MostCalls && rise > ShortEnough; k++)
        {
            share *= Math.Clamp(1 / Math.Sqrt(rise), LeastFactor, MostFactor);
            Vec.Blend(context.Start, far, share, point);
            yield return points.Clear().Add(point, seed);
            rise = Rise(points.Values[0]);
        }
        if (!(rise <= ShortEnough))
            yield break;
        Found = (point, Shortfall * share);
        context.Ledger.Rewrite(call => call.IsEarlier || Rise(call.Value) <= TooLong ? call : null);
        context.Noise.ResetLevel();
    }

    /// <summary>A start whose value is near zero by chance would shorten the steps until only noise is left.</summary>
    private IEnumerable<Probes> AllowForNoise()
    {
        for (var k = 0; k < Repeats; k++)
        {
            var seed = context.Stream(RandomStream.Noise)[context.Evaluations].Seed;
            yield return points.Clear().Add(context.Start, seed);
            if (points.Values[0] == context.StartValue)
                yield break;
            size = double.MaxNumber(size, Significance.Clear * Math.Abs(points.Values[0] - context.StartValue));
        }
    }

    private double Rise(double value) => (value - context.StartValue) / size;
}
