using Glissade.Polytopes;

namespace Glissade.Native;

/// <summary>A set, by its kind and those arguments that the kind has. Its parts are handles.</summary>
internal sealed record SetSpec(
    string Kind, int Dimension = 0, double[]? Lower = null, double[]? Upper = null, double Total = 0,
    bool AtMost = false, double[]? Center = null, double P = 0, double Radius = 0, int K = 0, int Rows = 0,
    int Columns = 0, int Size = 0, double Trace = 0, double[][]? Points = null, ConstraintSpec[]? Constraints = null,
    long[]? Parts = null, long Callback = 0)
{
    public ConvexSet Create() => Kind switch
    {
        "box" => new Box(Lower, Upper),
        "simplex" => new Simplex(Lower, Upper, Total, AtMost),
        "l1-ball" => new L1Ball(Center, Radius),
        "l2-ball" => new L2Ball(Center, Radius),
        "lp-ball" => new LpBall(Center, P, Radius),
        "k-sparse" => new KSparse(Dimension, K, Radius),
        "nuclear-ball" => new NuclearBall(Rows, Columns, Radius),
        "spectraplex" => new Spectraplex(Size, Trace),
        "birkhoff" => new Birkhoff(Size),
        "hull" => new ConvexHull(Points!),
        "polytope" => new Polytope(Lower, Upper, Constraints!.Select(constraint => constraint.Create())),
        "product" => new ProductSet([.. Parts!.Select(Handles.Get<ConvexSet>)]),
        "callback" => new CallbackSet(Dimension, (nint)Callback),
        _ => throw new ArgumentException($"There is no set of the kind '{Kind}'."),
    };
}

internal sealed record ConstraintSpec(double[] Coefficients, double Lower, double Upper)
{
    public LinearConstraint Create() => new(Coefficients, Lower, Upper);
}
