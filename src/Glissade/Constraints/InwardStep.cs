using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>Moves a noisy answer further inside its limits, by a <see cref="LimitRegression"/> of each.</summary>
internal sealed class InwardStep(SolverContext context)
{
    // Steps along one limit at a time add up, so many at most, until the set and whole numbers let them through.
    private const int MostSteps = 60;

    // A regression says little about a change of more than this share of the variables' sizes.
    private const double Farthest = 0.25;

    private readonly LimitRegression regression = new(context);

    /// <summary>A point where each excess should have gone from what it is to its aim, or lower.</summary>
    /// <param name="start">Where it is.</param>
    /// <param name="excesses">One for each limit.</param>
    /// <param name="gain">A factor on the step.</param>
    public double[] From(double[] start, (double Now, double Aim)[] excesses, double gain)
    {
        // The model over choices may answer with a combination that has not been called.
        if (!context.Ledger.Held.Any())
            return [.. start];
        var falls = excesses.Select((excess, j) => regression.Of(j).Fall(excess.Now, excess.Aim))
            .Select(fall => Math.Max(fall, gain * fall)).ToArray();
        double Lacking(int limit, double[] point) => falls[limit] - regression.Of(limit).FallBetween(start, point);
        bool Lacks(int limit, double[] point) => Lacking(limit, point) > Math.Abs(falls[limit]) / MostSteps;

        double[] free = [.. start], point = [.. start];
        var farthest = Farthest * Neighborhood.Diameter(context, start);
        for (var k = 0; k < MostSteps && Vec.Distance(point, start) < farthest; k++)
        {
            var lacking = Enumerable.Range(0, falls.Length).Where(j => Lacks(j, point) && regression.Of(j).Slope > 0);
            if (lacking.ToList() is not [_, ..] limits)
                break;
            foreach (var (limit, fit) in limits.Select(j => (j, regression.Of(j))))
            {
                var step = Math.Min(Lacking(limit, point) / fit.Slope, farthest / Vec.Norm(fit.Direction));
                Vec.Move(free, -step, fit.Direction, free);
            }
            free.CopyTo(point);
            context.Region.Project(point);
            context.Region.Snap(point);
        }

        // Rounding may change several whole variables where one would do.
        if (context.Domain.Lattice is not { } lattice || lattice.HashOfWhole(point) == lattice.HashOfWhole(start))
            return point;
        var values = context.Ledger.Held.ToLookup(call => lattice.HashOfWhole(call.Point), call => call.Value);
        return context.Region.Neighbors(start)
            .Where(near => !Enumerable.Range(0, falls.Length).Any(j => Lacks(j, near)))
            .MinBy(near => double.MinNumber(Statistics.Median(values[lattice.HashOfWhole(near)]), double.MaxValue))
            ?? point;
    }
}
