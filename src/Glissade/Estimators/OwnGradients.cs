using System.Numerics.Tensors;

namespace Glissade;

/// <summary>Samples of the gradient from the objective itself: one call each, with a seed of its own.</summary>
internal sealed class OwnGradients : Samples
{
    private readonly Domain domain;
    private readonly double[] center, chainRule;

    public OwnGradients(Domain domain, double sign) : base(domain.Dimension)
    {
        this.domain = domain;
        center = new double[domain.Dimension];
        chainRule = [.. Enumerable.Repeat(sign, domain.Dimension)];
        domain.ToUser(chainRule, holdBounds: false);
    }

    public override int CallsPerSample => 1;

    public override int Dilution => 1;

    public override void Aim(ReadOnlySpan<double> point, double smoothing) => point.CopyTo(center);

    public override int Seed(int index) => Key(index).Seed;

    public override void WritePoint(int index, Span<double> point) => center.CopyTo(point);

    public override Span<double> Gradient(int index) => Row(index);

    public override bool TryAdd(int sample, Span<double> sum)
    {
        if (double.IsNaN(Values[sample]))
            return false;
        Vec.Move(sum, 1, Row(sample), sum);
        return true;
    }

    public override void Finish(Span<double> sum)
    {
        TensorPrimitives.Multiply(sum, chainRule, sum);
        domain.KeepInHull(sum);
    }
}
