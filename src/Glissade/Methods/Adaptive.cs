namespace Glissade;

/// <summary>For noisy objectives and many variables: sliding that finds its own constants.</summary>
public sealed class Adaptive : Method
{
    /// <inheritdoc/>
    public override string Name => "adaptive";

    internal override IEnumerable<Probes> Steps(Run run)
    {
        run.MethodName = Name;
        var (domain, points) = (run.Domain, new Points(run.Domain.Dimension));
        double[] x = [.. run.Start], y = [.. x], plus = [.. x], minus = [.. x];
        var squares = 0.0;
        for (var k = 1; ; k++)
        {
            run.Random[k].FillGaussian(minus);
            domain.KeepInHull(minus);
            Vec.Scale(minus, 0.05 * domain.Diameter() / Math.Sqrt(k) / Vec.Norm(minus), minus);
            Vec.Move(y, 1, minus, plus);
            Vec.Move(y, -1, minus, minus);
            domain.Project(plus, plus);
            domain.Project(minus, minus);
            yield return points.Clear().Add(plus, run.Random[k].Seed).Add(minus, run.Random[k].Seed);
            var length = Vec.Distance(plus, minus);
            var slope = (points.Values[0] - points.Values[1]) / length;
            if (!double.IsFinite(slope) || slope == 0)
                continue;
            squares += slope * slope;
            Vec.Subtract(plus, minus, plus);
            Vec.Move(y, -0.3 * domain.Diameter() * slope / Math.Sqrt(squares) / length, plus, y);
            domain.Project(y, y);
            Vec.Blend(x, y, 3.0 / (k + 3), x);
            run.Advance(x, points.Values[0]);
        }
    }
}
