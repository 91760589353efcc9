using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Explaining;

/// <summary>One variable moving one way from a point, as far as the set and the rules allow.</summary>
internal sealed class Line
{
    // An end is found to the first share of its distance. Nearer than the second share of a span, there is no room.
    private const double Precision = 1e-3, LeastShare = 1e-5;

    // Rules need not be convex, so they are tried at so many places.
    private const int RuleChecks = 8;

    // A level does not come back from its coordinate exactly.
    private const double LevelRounding = 1e-9;

    private readonly Vicinity vicinity;
    private readonly double[] direction;
    private readonly Levels? levels;

    /// <param name="vicinity">The set.</param>
    /// <param name="from">The point.</param>
    /// <param name="variable">The one that moves.</param>
    /// <param name="side">−1 or 1.</param>
    /// <param name="direction">What the point changes by for each unit of it. Null if it cannot move.</param>
    public Line(Vicinity vicinity, double[] from, int variable, int side, double[]? direction)
    {
        (this.vicinity, From, Variable, Side) = (vicinity, from, variable, side);
        (this.direction, levels) = (direction ?? new double[from.Length], Domain.LevelsOf(variable));
        var (bounded, first) = direction is null ? (0, variable) : FirstBound();
        var allowed = Allowed(bounded);
        Length = Floor(allowed);
        IsEndless = allowed == bounded && bounded > 0 && Domain.IsEdge(first, isUpper: this.direction[first] > 0);
        FullReach = Math.Max(Floor(Vicinity.ReachShare * vicinity.Spans[variable]), Next(0));
    }

    public double[] From { get; }

    public int Variable { get; }

    public int Side { get; }

    /// <summary>Like all distances here, in the variable's coordinate.</summary>
    public double Length { get; }

    /// <summary>Whether it ends only because the part of an open set that is searched does.</summary>
    public bool IsEndless { get; }

    /// <summary>The move by which importance is judged, were there room.</summary>
    public double FullReach { get; }

    public double Reach => Math.Min(FullReach, Length);

    public bool IsDiscrete => levels is not null;

    private Domain Domain => vicinity.Domain;

    public bool IsOpposite(Line other) => Vec.Distance(direction, Vec.Scaled(other.direction, -1)) < LevelRounding;

    /// <summary>The point at any distance, which may be between levels or outside the set.</summary>
    public double[] Beyond(double distance)
    {
        var point = new double[From.Length];
        Vec.Move(From, distance, direction, point);
        return point;
    }

    /// <summary>The point at a distance that <see cref="Floor"/> has given.</summary>
    public double[] At(double distance)
    {
        var point = Beyond(distance);
        Domain.Lattice?.Round(point);
        return point;
    }

    /// <summary>The variable at a distance, in the user's units.</summary>
    public double ValueAt(double distance)
    {
        var value = Domain.ToUser(Variable, From[Variable] + Side * distance);
        return levels?.Nearest(value)
            ?? Math.Clamp(value, Domain.UserBound(Variable, isUpper: false), Domain.UserBound(Variable, isUpper: true));
    }

    /// <summary>The farthest value that the variable can take within a distance.</summary>
    public double Floor(double distance) => levels is null ? distance : ToLevel(distance, further: 0);

    /// <summary>The first level beyond a distance. A continuous variable has none, and stays.</summary>
    public double Next(double distance) => levels is null ? distance : ToLevel(distance, further: 1);

    private double ToLevel(double distance, int further)
    {
        double Index(double at) => levels!.IndexOf(Domain.ToUser(Variable, From[Variable] + Side * at));
        var first = Math.Round(Index(0));
        var steps = Math.Floor(Side * (Index(distance) - first) + LevelRounding) + further;
        var level = Domain.FromUser(Variable, levels!.At(first + Side * steps));
        return steps > 0 && Math.Abs(level - From[Variable]) is > 0 and var reached ? reached : 0;
    }

    private (double Distance, int Variable) FirstBound()
    {
        var first = (Distance: double.PositiveInfinity, Variable);
        for (var i = 0; i < From.Length; i++)
        {
            var room = ((direction[i] > 0 ? Domain.Upper : Domain.Lower)[i] - From[i]) / direction[i];
            if (direction[i] != 0 && room < first.Distance)
                first = (room, i);
        }
        return first.Distance > LevelRounding * vicinity.Spans[Variable] ? first : (0, first.Variable);
    }

    private double Allowed(double bounded)
    {
        bool Allows(double distance) => vicinity.Allows(Beyond(Floor(distance)));
        var (checks, least) = (Domain.Rules is null ? 1 : RuleChecks, LeastShare * vicinity.Spans[Variable]);
        var broken = Enumerable.Range(1, bounded > 0 ? checks : 0).FirstOrDefault(k => !Allows(bounded * k / checks));
        if (broken == 0)
            return bounded;
        var (inside, outside) = (bounded * (broken - 1) / checks, bounded * broken / checks);
        if (outside < least || !Allows(least))
            return 0;
        while (outside - inside > Precision * outside && outside > least)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = Allows(middle) ? (middle, outside) : (inside, middle);
        }
        return inside;
    }
}
