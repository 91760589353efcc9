using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Estimators;

/// <summary>Samples of the gradient from the objective itself: one call each, with a seed of its own.</summary>
internal sealed class OwnGradients(SolverContext context) : Samples(context, callsPerSample: 1)
{
    private readonly Domain domain = context.Domain;
    private readonly double sign = context.Values.FromUser(1);
    private readonly double[] center = new double[context.Domain.Dimension];

    public override int VarianceFactor => 1;

    public override void Aim(ReadOnlySpan<double> point, double smoothing) => point.CopyTo(center);

    public override int Seed(int index) => Key(index).Seed;

    public override void WritePoint(int index, Span<double> point) => center.CopyTo(point);

    public override Span<double> Gradient(int index) => Row(index);

    public override bool TryAdd(int sample, Span<double> sum)
    {
        if (double.IsNaN(Values[sample]))
            return false;
        Vec.Move(sum, sign, Row(sample), sum);
        return true;
    }

    public override void Finish(Span<double> sum)
    {
        domain.GradientFromUser(sum);
        domain.KeepInHull(sum);
    }
}
