using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The mean of some calls at one point. Samples of one scenario shared their seeds, or else their time.
/// </summary>
/// <param name="point">Where.</param>
/// <param name="results">The value, and then the excess over each limit on an output.</param>
/// <param name="scenario">Any number that tells scenarios apart.</param>
/// <param name="calls">How many calls it is the mean of, each by its weight.</param>
internal sealed class Sample(double[] point, double[] results, long scenario, double calls)
{
    public double[] Point => point;

    public double[] Results => results;

    /// <summary>In a fit, the mean residuals.</summary>
    public double[]? Residuals { get; init; }

    public long Scenario => scenario;

    public double Calls => calls;

    /// <summary>Its standard error, as a share of that of one call.</summary>
    public double Error { get; } = 1 / Math.Sqrt(calls);

    /// <summary>Its coordinates in the trust region, as of the latest fit.</summary>
    public double[] Local { get; private set; } = [];

    /// <summary>The squared length of those.</summary>
    public double Square { get; private set; }

    /// <summary>Whether the latest fit took its value for lower than it is.</summary>
    public bool IsCapped { get; set; }

    public void Locate(Ellipsoid region)
    {
        if (Local.Length == 0)
            Local = new double[region.Size];
        region.ToLocal(point, Local);
        Square = Vec.Dot(Local, Local);
    }
}
