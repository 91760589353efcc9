using Glissade.Numerics;

namespace Glissade.Objectives;

/// <summary>Calls a function that also gives its gradient, and leaves that with the probes which want it.</summary>
internal sealed class GradientCaller(GradientObjective objective, int dimension) : PointCaller(dimension)
{
    private readonly double[] unwanted = new double[dimension];

    protected override double Evaluate(ReadOnlySpan<double> point, Batch batch, int index)
    {
        var gradient = batch.Gradient(index) is { IsEmpty: false } wanted ? wanted : unwanted;
        gradient.Clear();
        var value = objective(point, batch.Seed(index), gradient);
        return double.IsFinite(Vec.Norm1(gradient)) ? value : throw new ArithmeticException("non-finite gradient");
    }
}
