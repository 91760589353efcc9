using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// Finds where a model predicts the least height within its requirements. Random changes choose among options and whole
/// numbers. They seldom get along a limit, so the method of multipliers follows (Nocedal and Wright, 2006, 17.3).
/// </summary>
/// <param name="leg">The search.</param>
/// <param name="model">Its requirements count.</param>
/// <param name="height">What is to be lowered, as a share of its range.</param>
internal sealed class SurfaceMinimum(Leg leg, ResponseModel model, Func<double[], double> height)
{
    // It tries so many random changes, and so many more for each variable.
    private const int Changes = 40, ChangesPerVariable = 15;

    // With heights and excesses as shares of their ranges: the penalty's weight, and the room left for rounding.
    private const double Penalty = 20, Inside = 0.002;
    private const int Rounds = 3;

    // A descent takes at most so many steps. These shares of the diameter give its slopes, and end it.
    private const int MostSteps = 15;
    private const double Difference = 1e-5, LeastStep = 1e-4;

    private readonly HillClimb climb = new(leg, model.Features, known: null);
    private readonly double[] shifts = Array.ConvertAll(model.Requirements, _ => Inside);
    private readonly int[] continuous = Array.FindAll(model.Features.Free, i => leg.Domain.LevelsOf(i) is null);

    /// <param name="start">A point that may be called.</param>
    /// <param name="rank">The model's, at the setting that a point is rounded to. The last changes go by it.</param>
    public double[] From(double[] start, Func<double[], Rank> rank)
    {
        var changes = Changes + ChangesPerVariable * model.Features.Count;
        var (point, _) = climb.From(start, each => new(0, Merit(each)), changes, leg.Random[1][0]);
        for (var round = 0; round < (shifts.Length > 0 ? Rounds : 1); round++)
        {
            point = Descend(point);
            foreach (var (j, excess) in model.Excesses(point).Index())
                shifts[j] = Math.Max(excess + shifts[j], 0) + Inside;
        }
        var (end, last) = climb.From(point, rank, changes / 2, leg.Random[1][1]);
        return last.Beats(rank(start)) ? end : start;
    }

    private double Merit(double[] point)
    {
        var violations = model.Excesses(point).Zip(shifts, (excess, shift) => Math.Max(excess + shift, 0));
        return height(point) + Penalty * violations.Sum(each => each * each);
    }

    /// <summary>Projected gradient steps, with the lengths of Barzilai and Borwein (1988).</summary>
    private double[] Descend(double[] point)
    {
        var (merit, diameter) = (Merit(point), leg.Domain.Diameter());
        var slope = Slope(point, merit);
        var length = diameter / Numbers.Scale(Vec.Norm(slope)) / MostSteps;
        for (var steps = 0; steps < MostSteps && length * Vec.Norm(slope) > LeastStep * diameter;)
        {
            length = Math.Min(length, diameter / Vec.Norm(slope));
            if (Moved(point, slope, length) is not { } next || Merit(next) is var own && !(own < merit))
            {
                length /= 4;
                continue;
            }
            double[] later = Slope(next, own), step = [.. next], change = [.. later];
            Vec.Subtract(next, point, step);
            Vec.Subtract(later, slope, change);
            length = Vec.Dot(step, change) is > 0 and var curvature ? Vec.Dot(step, step) / curvature : 2 * length;
            (point, merit, slope, steps) = (next, own, later, steps + 1);
        }
        return point;
    }

    private double[] Slope(double[] point, double merit)
    {
        var (slope, step) = (new double[point.Length], Difference * leg.Domain.Diameter());
        foreach (var i in continuous)
            slope[i] = (Merit([.. point.Select((x, k) => k == i ? x + step : x)]) - merit) / step;
        leg.Domain.KeepInHull(slope);
        return slope;
    }

    private double[]? Moved(double[] point, double[] slope, double length)
    {
        var moved = new double[point.Length];
        Vec.Move(point, -length, slope, moved);
        leg.Domain.Project(moved, moved);
        leg.Domain.Lattice?.Hold(moved, point);
        leg.Domain.Choices.Copy(point, moved);
        return leg.Region.TryMeetRules(moved, holdsWhole: true) ? moved : null;
    }
}
