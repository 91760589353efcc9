using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>
/// Learns where the objective always fails, as a few walls. A method that keeps its steps inside them slides along the
/// edge of such a region, where it would otherwise stop at the first point it met.
/// </summary>
internal sealed class HiddenConstraints(SolverContext context)
{
    private const int MostWalls = 8;

    private readonly Domain domain = context.Domain;
    private readonly Queue<double[]> passes = [];
    private readonly List<SeparatingPlane> walls = [];
    private readonly double[] push = new double[context.Domain.Dimension];
    private readonly int capacity = Math.Clamp((1 << 19) / context.Domain.Dimension, 4, 4 * context.Domain.AffineDimension + 20);

    public IReadOnlyList<SeparatingPlane> Walls => walls;

    public bool IsUp => walls.Count > 0;

    /// <summary>Passes on a method's probes, and learns from their values before the method is resumed.</summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps)
    {
        var doubt = new FailureRetest(context);
        foreach (var probes in steps)
        {
            yield return probes;
            var failed = probes.Values.IndexOf(double.NaN);
            foreach (var again in failed >= 0 ? doubt.Examine(PointOf(probes, failed)) : [])
                yield return again;
            if (failed >= 0 && doubt.IsConfirmed)
                Learn(probes, doubt.HasFlukes ? failed + 1 : probes.Count);
            else if (IsUp)
                Learn(probes, trusted: 0);
        }
    }

    /// <summary>Random points around one where the objective answers, which show the walls from all sides.</summary>
    public Probes Explore(ReadOnlySpan<double> center, double radius)
    {
        var (around, point) = (new Points(domain.Dimension), new double[domain.Dimension]);
        var random = context.Random[-5][context.Evaluations];
        for (var i = 0; i < Math.Min(domain.AffineDimension + 2, 32); i++)
        {
            random[i].FillGaussian(point);
            domain.KeepInHull(point);
            Vec.Move(center, radius / Vec.Norm(point), point, point);
            Project(point);
            around.Add(point, random[i].Seed);
        }
        return around;
    }

    /// <summary>Moves a point to the nearest one of the set, and about inside the walls (Dykstra's method).</summary>
    /// <param name="point">The point, which is replaced.</param>
    /// <param name="weights">As for <see cref="Domain.TryProject"/>, or empty.</param>
    /// <param name="clearance">The room to leave, for probes that must not fail.</param>
    public void Project(Span<double> point, ReadOnlySpan<double> weights = default, double clearance = 0)
    {
        double[] shifted = IsUp ? [.. point] : [];
        OntoSet(point, weights, point);
        Span<double> multipliers = stackalloc double[MostWalls];
        for (var (round, isSettled) = (0, !IsUp); round < 50 && !isSettled; round++)
        {
            isSettled = true;
            for (var j = 0; j < walls.Count; j++)
            {
                var normal = walls[j].Normal;
                normal.CopyTo(push);
                if (!weights.IsEmpty)
                    TensorPrimitives.Multiply(normal, weights, push);
                var change = Math.Max(walls[j].Excess(point, clearance) / Vec.Dot(push, normal), -multipliers[j]);
                if (!(Math.Abs(change) > 1e-9 * domain.Diameter()))
                    continue;
                (multipliers[j], isSettled) = (multipliers[j] + change, false);
                Vec.Move(shifted, -change, push, shifted);
                OntoSet(shifted, weights, point);
            }
        }
    }

    private void OntoSet(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest)
    {
        if (weights.IsEmpty || !domain.TryProject(point, weights, nearest))
            domain.Project(point, nearest);
    }

    /// <summary>Takes in every pass of a batch, and the failures among so many of its first probes.</summary>
    private void Learn(Probes probes, int trusted)
    {
        if (passes.Count == 0)
            passes.Enqueue([.. context.Start]);
        List<double[]> failures = [];
        double[]? last = null;
        for (var i = 0; i < probes.Count; i++)
        {
            // The probes of a difference quotient are as good as one point.
            var point = PointOf(probes, i);
            if (last is not null && Vec.Distance(last, point) < 1e-6 * domain.Diameter())
                continue;
            if (!double.IsNaN(probes.Values[i]))
                AddPass(last = point);
            else if (i < trusted)
                failures.Add(last = point);
        }
        failures.ForEach(AddFailure);
    }

    private void AddPass(double[] point)
    {
        passes.Enqueue(point);
        if (passes.Count > capacity)
            passes.Dequeue();

        // The failures of a broken wall lie behind different walls, or the oldest of them round a bend.
        foreach (var wall in walls.FindAll(wall => !wall.TryYield(point)))
        {
            walls.Remove(wall);
            foreach (var failure in wall.Failures.Reverse().SkipLast(1))
                AddFailure(failure);
        }
    }

    private void AddFailure(double[] point)
    {
        var likeliestFirst = walls.OrderByDescending(wall => wall.Excess(point)).Append(new(domain, passes, capacity));
        if (likeliestFirst.FirstOrDefault(wall => wall.TryAdd(point)) is not { } home)
            return;
        walls.Remove(home);
        walls.Add(home);
        if (walls.Count > MostWalls)
            walls.RemoveAt(0);
    }

    private double[] PointOf(Probes probes, int index)
    {
        var point = new double[domain.Dimension];
        probes.WritePoint(index, point);
        return point;
    }
}
