using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>Linear regressions of noisy limits on the latest calls, within each scenario.</summary>
internal sealed class LimitRegression
{
    // It takes the later half of the calls, up to so many or so many a dimension, and this many conjugate gradients.
    private const int UsualCalls = 400, CallsPerDimension = 4, MostIterations = 30;

    private readonly SolverContext context;
    private readonly Call[][] scenarios;
    private readonly double[][] offsets;
    private readonly Fit?[] fits;

    // For each scenario. One whose calls lie far apart must not outweigh all the others.
    private readonly double[] weights;

    public LimitRegression(SolverContext context)
    {
        (this.context, fits) = (context, new Fit?[context.Criterion.LimitCount]);
        var (calls, d) = (context.Ledger.Held.ToList(), context.Domain.Dimension);
        var latest = calls.TakeLast(Math.Min(calls.Count / 2 + d, Math.Max(UsualCalls, CallsPerDimension * d)));
        var isSeeded = context.Noise.Kind == Noise.Seeded;
        scenarios = [.. latest.GroupBy(call => isSeeded ? call.Seed : 0).Select(group => group.ToArray())];

        var groups = Array.ConvertAll(scenarios, Offsets);
        var spreads = Array.ConvertAll(groups, group => group.Max(offset => Vec.Norm(offset)));
        var usual = Numbers.Scale(Statistics.TypicalRise(spreads.AsSpan()));
        weights = Array.ConvertAll(spreads, spread => 1 / Math.Max(spread, usual));
        foreach (var (group, weight) in groups.Zip(weights))
            Array.ForEach(group, offset => Vec.Scale(offset, weight, offset));
        offsets = [.. groups.SelectMany(group => group)];
    }

    public Fit Of(int limit) => fits[limit] ??= Regress(limit);

    private static double[][] Offsets(Call[] calls)
    {
        var points = Array.ConvertAll(calls, call => call.Point);
        var mean = Rows.Combine(points, Numbers.Repeat(1.0 / points.Length, points.Length));
        return Array.ConvertAll(points, point => point.Zip(mean, (entry, center) => entry - center).ToArray());
    }

    private Fit Regress(int limit)
    {
        var excesses = Array.ConvertAll(
            scenarios, calls => Array.ConvertAll(calls, call => context.Criterion.Excess(limit, call.Outputs)));
        double[] all = [.. excesses.SelectMany(group => group)];
        var typical = Numbers.Scale(Statistics.TypicalRise(all.Select(Math.Abs)));
        var scale = context.Ledger.ProofCost.IsOnChance(limit) ? 1 : typical;
        double[] targets =
        [
            .. from each in excesses.Zip(weights)
               let mean = each.First.Average(excess => Math.Asinh(excess / scale))
               from excess in each.First
               select each.Second * (Math.Asinh(excess / scale) - mean),
        ];
        return new(Rows.Combine(offsets, targets), LeastSquares(targets), scale, all.Min());
    }

    /// <summary>By conjugate gradients (Björck, 1996, section 7.4). It leaves the residuals in the targets.</summary>
    private double[] LeastSquares(double[] residuals)
    {
        var (search, gradient) = (Rows.Combine(offsets, residuals), new double[context.Domain.Dimension]);
        var square = Vec.Dot(search, search);
        var settled = Numbers.Epsilon * square;
        for (var k = 0; k < Math.Min(context.Domain.AffineDimension, MostIterations) && square > settled; k++)
        {
            var image = Rows.Multiply(offsets, search);
            if (square / Vec.Dot(image, image) is var step && !double.IsNormal(step))
                break;
            Vec.Move(gradient, step, search, gradient);
            Vec.Move(residuals, -step, image, residuals);
            var next = Rows.Combine(offsets, residuals);
            Vec.Move(next, Vec.Dot(next, next) / square, search, search);
            square = Vec.Dot(next, next);
        }
        return gradient;
    }

    /// <summary>A plane through asinh(excess / scale), so that a few calls on a steep wall do not set it.</summary>
    /// <param name="Direction">Uphill in the metric of the calls' spread, and so along what they have measured.</param>
    /// <param name="Gradient">That of the plane.</param>
    /// <param name="Scale">A typical excess.</param>
    /// <param name="Least">The lowest.</param>
    internal sealed record Fit(double[] Direction, double[] Gradient, double Scale, double Least)
    {
        public double Slope => Vec.Dot(Gradient, Direction);

        /// <summary>Noise often shrinks with the output, so no aim is below all that has been seen.</summary>
        public double Fall(double now, double aim) =>
            Math.Asinh(now / Scale) - Math.Asinh((Least < 0 ? Math.Max(aim, Least) : aim) / Scale);

        public double FallBetween(double[] from, double[] to) => Vec.Dot(Gradient, from) - Vec.Dot(Gradient, to);
    }
}
