namespace Glissade;

/// <summary>How <see cref="ZoScgs"/> and <see cref="Zscg"/> turn a pair of calls into a gradient.</summary>
public enum Estimator
{
    /// <summary>A central difference along a direction uniform on the unit sphere: the paper's choice.</summary>
    SphereCentral,

    /// <summary>A forward difference along a standard normal direction: the choice of ZSCG.</summary>
    GaussianForward,

    /// <summary>A central difference along a direction uniform on the unit sphere of the 1-norm.</summary>
    L1Sphere,

    /// <summary>A central difference along a random coordinate. It does not smooth a kink.</summary>
    Coordinate,
}
