using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Sensitivity;

/// <summary>Two calls at multiples of a step from a third: on either side or, near the boundary, on one.</summary>
internal sealed record DifferencePair(double[] Step, double First, double Second)
{
    // A step is halved at most so often to fit into the set. After that, projection has to make it fit.
    private const int MostHalvings = 8;

    private double[][] Offsets => [Vec.Scaled(Step, First), Vec.Scaled(Step, Second)];

    public static DifferencePair Along(double[] step, TangentSpace space) => Enumerable.Range(0, MostHalvings)
        .Select(halvings => Vec.Scaled(step, Math.ScaleB(1, -halvings)))
        .SelectMany(part => new DifferencePair[] { new(part, 1, -1), new(part, 1, 2), new(part, -1, -2) })
        .FirstOrDefault(pair => pair.Offsets.All(space.Allows), new(step, 1, -1));

    public IEnumerable<double[]> Points(SolverContext context, double[] center) => Offsets.Select(point =>
    {
        Vec.Move(center, 1, point, point);
        context.Domain.Project(point, point);
        context.Region.Snap(point, whole: context.Domain.Lattice is null ? null : center);
        return point;
    });

    /// <summary>The slope and the bend of the parabola through the three calls. Null if one has failed.</summary>
    public Slope? Read(Criterion criterion, Call center, Call first, Call second)
    {
        if (first.Residuals is null || second.Residuals is null)
            return null;
        var (a, b) = (First, Second);
        double[] Combine(Func<Call, double[]> of, double ofFirst, double ofSecond)
        {
            double[] near = of(first), far = of(second);
            return [.. of(center).Select((level, j) => ofFirst * (near[j] - level) + ofSecond * (far[j] - level))];
        }
        double[] SlopeOf(Func<Call, double[]> of) => Combine(of, b / (a * (b - a)), a / (b * (a - b)));
        double[] Excesses(Call call) => criterion.Responses(call.Value, call.Outputs)[1..];
        return new(SlopeOf(call => call.Point), SlopeOf(call => call.Residuals!), SlopeOf(Excesses))
        {
            Bend = Combine(call => call.Residuals!, 1 / (a * (a - b)), 1 / (b * (b - a))),
        };
    }
}
