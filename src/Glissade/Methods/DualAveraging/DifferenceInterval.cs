using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>Chooses γ, the distance from a point to its probes, from what the probes show.</summary>
internal abstract class DifferenceInterval
{
    public double Gamma { get; protected set; }

    /// <summary>The diameter of the part of the set that is being searched.</summary>
    public double Extent { get; set; }

    /// <summary>The likely error of one value, beside others of its scenario.</summary>
    public abstract double Noise { get; }

    /// <summary>Whether each direction is probed on both sides, and not from one shared base point.</summary>
    public virtual bool IsCentral => false;

    /// <summary>Whether an exact objective has shown no slope at any interval.</summary>
    public virtual bool IsFlat => false;

    /// <summary>The mean second derivative along the probes, if they measure it.</summary>
    public virtual double Curvature => 0;

    /// <summary>Any calls that are needed before the first interval can be chosen.</summary>
    public virtual IEnumerable<Probes> Prepare() => [];

    /// <summary>Learns from one scenario.</summary>
    /// <param name="probes">The values at the probes.</param>
    /// <param name="centers">The values at the point itself, if it was evaluated.</param>
    /// <param name="drift">How much of the probes' mean rise the running gradient explains.</param>
    /// <param name="square">The mean squared distance to central probes, which bounds may have cut short.</param>
    public abstract void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift, double square);

    /// <summary>Learns from the values at −1, −½, ½ and 1 along the line between two opposite probes.</summary>
    public virtual void LearnChord(ReadOnlySpan<double> values) { }
}
