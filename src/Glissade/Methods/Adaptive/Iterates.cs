namespace Glissade;

/// <summary>
/// The paper's three sequences, without its constants. Slopes are measured at z, y takes a proximal step, and x
/// averages y. The step starts from a slow anchor along the sum of recent gradients (dual averaging: Nesterov, 2009),
/// so noise cancels before the set is met. Its length is a radius that follows y's travel, over the gradients' spread.
/// </summary>
internal sealed class Iterates(Domain domain, Emphasis emphasis, Pace pace, double[] start)
{
    private const double SpreadRate = 6;

    private readonly double[] x = [.. start], y = [.. start], z = [.. start], anchor = [.. start], sound = [.. start];
    private readonly double[] sum = new double[start.Length];
    private readonly double diameter = domain.Diameter();
    private double spread;
    private long k;

    public ReadOnlySpan<double> X => x;

    public ReadOnlySpan<double> Z => z;

    public double Radius { get; set; } = pace.FirstRadius * domain.Diameter();

    public bool HasMoved => k > 0;

    /// <summary>Takes the gradient estimated at z, and the squared length of its random part.</summary>
    public void Step(ReadOnlySpan<double> gradient, double variance)
    {
        z.CopyTo(sound);
        if (spread + variance == 0)
            return;
        k++;
        spread = Kept(SpreadRate) * spread + variance;
        Vec.Move(gradient, Kept(pace.GradientRate), sum, sum);
        emphasis.ProximalStep(anchor, pace.Step * Radius / Math.Sqrt(spread), sum, y);

        var reach = pace.Growth * emphasis.Distance(anchor, y);
        Radius = Math.Min(diameter, Math.Max(Kept(pace.RadiusRate) * Radius, reach));
        Vec.Blend(y, anchor, Kept(pace.AnchorRate), anchor);
        Vec.Blend(y, x, (k - 1) / (k + pace.AverageRate), x);
        Vec.Blend(x, y, pace.Lead, z);
    }

    /// <summary>The objective fails at z: goes back towards where it last answered, with less haste.</summary>
    public void Retreat()
    {
        Vec.Blend(sound, x, 0.5, x);
        Vec.Blend(sound, z, 0.25, z);
        sound.CopyTo(anchor);
        Array.Clear(sum);
        Radius *= 0.7;
    }

    public void KeepInside(Fence fence)
    {
        fence.Project(z);
        fence.Project(x);
    }

    private double Kept(double rate) => k / (k + rate);
}
