using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Explaining;

/// <summary>The set around an answer: how large each variable is there, and the lines along which it moves.</summary>
internal sealed class Vicinity
{
    /// <summary>Importance is judged by a move of this share of a variable's span.</summary>
    public const double ReachShare = 0.1;

    // The lines take the square of the dimension in memory, times that of the equalities in time. Where only a
    // projection can tell what is in the set, each takes some twenty of those.
    private const int MostVariables = 2000, MostProjectedVariables = 30;
    private const double MostWork = 2e9;

    // A span is at most so many times the room between the centre and a bound, as in a large simplex. Without a bound
    // it is so many times the variable's size.
    private const double RoomsInSpan = 4, SizesInSpan = 2;

    // A projection may move a point of the set by this share of the diameter.
    private const double ProjectionError = 1e-7;

    private readonly Concession concession;

    public Vicinity(SolverContext context, double[] center)
    {
        (Context, Center) = (context, center);
        Spans = [.. center.Select((_, i) => SpanOf(i))];
        Variables = [.. Enumerable.Range(0, center.Length).Where(i => Spans[i] > 0)];
        concession = new(Domain, Spans);
        Lines = LinesFrom(center);
    }

    public SolverContext Context { get; }

    public Domain Domain => Context.Domain;

    public double[] Center { get; }

    /// <summary>For each variable its range, or its size if that says more. Zero if it is fixed, or a choice.</summary>
    public double[] Spans { get; }

    /// <summary>Those with a span.</summary>
    public int[] Variables { get; }

    /// <summary>For each of those, down and then up.</summary>
    public Line[][] Lines { get; }

    public static bool IsTooLarge(Domain domain) =>
        domain.Dimension > (domain.KnowsOutside ? MostVariables : MostProjectedVariables)
        || Math.Pow((double)domain.Dimension * Concession.Equalities(domain), 2) > MostWork;

    public Line[][] LinesFrom(double[] point) => Array.ConvertAll(Variables, i => Array.ConvertAll(
        (int[])[-1, 1], side => new Line(this, point, i, side, concession.Direction(point, i, side))));

    /// <summary>Whether a point of the affine hull is in the set, and meets the rules.</summary>
    public bool Allows(double[] point)
    {
        if (Domain.Excludes(point) || Domain.Rules?.Allow(point) == false)
            return false;
        if (Domain.KnowsOutside || Domain.Depth(point) > 0)
            return true;
        var nearest = new double[point.Length];
        Domain.Project(point, nearest);
        return Vec.Distance(point, nearest) <= ProjectionError * Domain.Diameter();
    }

    /// <summary>Moves a point to the nearest that may be called, with the same whole variables.</summary>
    public double[] Admitted(double[] point)
    {
        double[] nearest = [.. point];
        Domain.Project(point, nearest);
        Context.Region.Snap(nearest, whole: Domain.Lattice is null ? null : point);
        return nearest;
    }

    /// <summary>The value, and by how much each limit on an output is missed.</summary>
    public double[] Responses(double value, double[] outputs) =>
    [
        value,
        .. from j in Enumerable.Range(0, Context.Criterion.LimitCount)
           select Context.Criterion.Miss(j, outputs[Context.Criterion.OutputOf(j)]),
    ];

    private double SpanOf(int i)
    {
        var (lower, middle, upper) = (Domain.Lower[i], Domain.Center[i], Domain.Upper[i]);
        if (lower == upper || !Domain.HasEdge(i))
            return Math.Min(upper - lower, RoomsInSpan * Numbers.Scale(Math.Min(middle - lower, upper - middle)));
        var size = Domain.IsLog(i) ? Domain.ToUser(i, Center[i]) / Domain.UnitAt(i, Center[i])
            : Math.Max(Math.Abs(Center[i]), Domain.FromUser(i, Domain.Sizes[i]));
        return Math.Min(upper - lower, SizesInSpan * size);
    }
}
