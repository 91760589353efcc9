using Glissade.Numerics;

namespace Glissade.Sensitivity;

/// <summary>What one step from the answer changes, to first order. A slope owns its arrays.</summary>
/// <param name="step">In the coordinates of the domain.</param>
/// <param name="residuals">Their change.</param>
/// <param name="excesses">That of the excess over each limit.</param>
internal sealed class Slope(double[] step, double[] residuals, double[] excesses)
{
    public double[] Step => step;

    public double[] Residuals => residuals;

    public double[] Excesses => excesses;

    /// <summary>The multiple of each call that it is the sum of, if it comes from a regression.</summary>
    public double[] Weights { get; init; } = [];

    /// <summary>The second difference of the residuals, which holds their rounding too, if it was measured.</summary>
    public double[] Bend { get; init; } = [];

    /// <summary>The length of the error in the residuals' change, beside any that the bend shows.</summary>
    public double Noise { get; set; }

    /// <summary>The most that this change is off in any one direction.</summary>
    public double Tilt { get; set; }

    public double Length => Vec.Norm(residuals);

    public double Error => double.Hypot(Noise, Vec.Norm(Bend));

    /// <summary>Leaves what another, whose error is independent, could not do. That goes for the bend too.</summary>
    public void Orthogonalize(Slope other)
    {
        var square = Vec.Dot(other.Residuals, other.Residuals);
        var multiple = Vec.Dot(residuals, other.Residuals) / square;
        Vec.Move(step, -multiple, other.Step, step);
        Vec.Move(residuals, -multiple, other.Residuals, residuals);
        Vec.Move(excesses, -multiple, other.Excesses, excesses);
        Vec.Move(Weights, -multiple, other.Weights, Weights);
        (Noise, Tilt) = (double.Hypot(Noise, multiple * other.Error), double.Hypot(Tilt, multiple * other.Tilt));
        if (Bend.Length > 0)
            Vec.Move(Bend, -Vec.Dot(Bend, other.Residuals) / square, other.Residuals, Bend);
    }
}
