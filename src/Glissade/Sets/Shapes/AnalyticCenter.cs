using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>
/// The point of a polytope with the greatest product of slacks, by Newton's method on the logarithmic barrier. The
/// steps come from conjugate gradients, so each product costs one pass over the coefficients and nothing is factored.
/// Every iterate is strictly inside, so stopping early costs only some centrality.
/// </summary>
internal static class AnalyticCenter
{
    // A step at least doubles a small slack, so these suffice from the thinnest slack that counts.
    private const int MaxNewtonSteps = 50;

    // These bound the cost where the barrier is ill conditioned.
    private const int MaxGradientSteps = 100;
    private const double ResidualReduction = 1e-4;

    // Squared Newton decrements. Below the first, whole steps converge quadratically; at the second, each slack is
    // right to about eight digits.
    private const double Near = 1.0 / 16, Converged = 1e-16;

    // Halvings of the step's interval: a thousandth of it is accurate enough for Newton's method.
    private const int Bisections = 10;

    /// <param name="sides">The inequalities.</param>
    /// <param name="hull">The directions that keep the equalities.</param>
    /// <param name="start">A point with slack in every inequality.</param>
    public static double[] Find(HalfSpace[] sides, HullBasis hull, double[] start)
    {
        double[] point = [.. start];
        for (var iteration = 0; iteration < MaxNewtonSteps && hull.Dimension > 0; iteration++)
        {
            var slacks = Array.ConvertAll(sides, side => side.Slack(point));
            var step = NewtonStep(sides, slacks, hull, point.Length);
            double[] rates = [.. sides.Select((side, j) => side.Rate(step) / slacks[j])];
            var decrement = Vec.Dot(rates, rates);
            if (!(decrement > Converged && rates.Max() > 0))
                break;
            Vec.Move(point, decrement < Near ? 1 : StepLength(rates), step, point);
        }
        return point;
    }

    /// <summary>Solves Hessian · step = −gradient within the hull, with the diagonal as preconditioner.</summary>
    private static double[] NewtonStep(HalfSpace[] sides, double[] slacks, HullBasis hull, int dimension)
    {
        double[] step = new double[dimension], residual = [.. step], diagonal = [.. step];
        double[] search = [.. step], product = [.. step], scaled = [.. step];
        foreach (var (side, slack) in sides.Zip(slacks))
        {
            side.AddNormalTo(residual, -1 / slack);
            foreach (var (i, entry) in side.Face.Variables.Zip(side.Face.Normal))
                diagonal[i] += entry / slack * (entry / slack);
        }

        var (first, previous) = (0.0, double.PositiveInfinity);
        for (var iteration = 0; iteration < Math.Min(MaxGradientSteps, 2 * hull.Dimension); iteration++)
        {
            hull.Project(residual);
            for (var i = 0; i < dimension; i++)
                scaled[i] = diagonal[i] > 0 ? residual[i] / diagonal[i] : 0;
            hull.Project(scaled);
            var size = Vec.Dot(residual, scaled);
            first = iteration == 0 ? size : first;
            if (!(size > ResidualReduction * first))
                break;
            Vec.Move(scaled, size / previous, search, search);
            Array.Clear(product);
            for (var j = 0; j < sides.Length; j++)
                sides[j].AddNormalTo(product, sides[j].Rate(search) / slacks[j] / slacks[j]);
            var length = size / Vec.Dot(search, product);
            Vec.Move(step, length, search, step);
            Vec.Move(residual, -length, product, residual);
            previous = size;
        }
        hull.Project(step);
        return step;
    }

    /// <summary>Minimises −Σ log(1 − length · rate), staying on the near side of the minimum.</summary>
    private static double StepLength(double[] rates)
    {
        var (below, above) = (0.0, 1 / rates.Max());
        for (var halving = 0; halving < Bisections; halving++)
        {
            var middle = (below + above) / 2;
            (below, above) = rates.Sum(rate => rate / (1 - middle * rate)) < 0 ? (middle, above) : (below, middle);
        }
        return below;
    }
}
