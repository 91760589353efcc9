using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade.Sets.Projections;

/// <summary>
/// The projection through linear minimisation alone: Wolfe's method for the nearest point (1976). It keeps a few
/// vertices and the point of their hull that is nearest, adds the vertex that points most towards the target, and drops
/// those whose weight falls to zero. On a polytope it ends on the exact answer. Nothing it stores depends on the
/// target, so a call starts where the last one ended; and it tries the vertices it dropped before asking for new ones.
/// </summary>
internal sealed class ActiveSet
{
    private readonly Shape shape;
    private readonly int capacity;
    private readonly double size;

    // Vertices are taken from the centre and end in one more entry, the size: affine independence is then linear.
    private readonly List<double[]> active = [], dropped = [];
    private readonly Stack<double[]> spares = [];
    private readonly Factorization factors;
    private readonly double[] weights, affine, current, target, slope;
    private double[] vertex;

    /// <param name="shape">The set.</param>
    /// <param name="memory">How many numbers the active vertices may hold. Past that, they are merged into one.</param>
    public ActiveSet(Shape shape, int memory = 1 << 22)
    {
        var length = shape.Dimension + 1;
        (this.shape, size) = (shape, Numbers.Scale(shape.Diameter(2)));
        capacity = Math.Min(shape.AffineDimension + 1, Math.Max(memory / length, 4));
        (factors, weights, affine) = (new(length, capacity), new double[capacity], new double[capacity]);
        (current, target) = (new double[length], new double[length]);
        (slope, vertex) = (new double[length], new double[length]);
        current[^1] = target[^1] = size;
        Merge();
    }

    /// <inheritdoc cref="Domain.Project"/>
    public bool Project(ReadOnlySpan<double> point, Span<double> nearest, double tolerance)
    {
        Vec.Subtract(point, shape.Center, target);
        Correct();
        var isDone = shape.AffineDimension == 0;
        for (var step = 0; step < 200 + 20 * Math.Min(shape.AffineDimension, 4096) && !isDone; step++)
            isDone = !TryImprove(tolerance);
        Vec.Move(shape.Center, 1, current.AsSpan(..^1), nearest);
        shape.Bounds.Clamp(nearest, nearest);
        return isDone;
    }

    /// <summary>False if no vertex has a gap above the tolerance and above rounding.</summary>
    private bool TryImprove(double tolerance)
    {
        Vec.Subtract(current, target, slope);
        slope[^1] = 0;
        var distance = LpBall.Norm(slope, 2);
        if (!(distance > Numbers.Epsilon * size))
            return false;
        Vec.Scale(slope, 1 / distance, slope);
        Straighten();
        var bar = Vec.Dot(slope, current) - Math.Max(tolerance / distance, Numbers.Epsilon * size);

        if (TakeDropped(bar) && TryAdd())
            return true;
        shape.MinimizeLinear(slope.AsSpan(..^1), vertex.AsSpan(..^1));
        Vec.Subtract(vertex.AsSpan(..^1), shape.Center, vertex);
        vertex[^1] = size;
        return Vec.Dot(slope, vertex) < bar && TryAdd();
    }

    /// <summary>
    /// The slope is normal to the active face. Near the set it is a small difference of large numbers, so it is made
    /// normal again: to the edges, which are the combinations of the columns with no last entry.
    /// </summary>
    private void Straighten()
    {
        var shares = FaceCoordinates(slope, last: 0);
        for (var j = 0; j < shares.Length; j++)
            Vec.Move(slope, -shares[j], factors[j], slope);
        slope[^1] = 0;
    }

    /// <summary>
    /// In the basis Q, the vector nearest to a given one among those of its span with this last entry.
    /// </summary>
    private Span<double> FaceCoordinates(ReadOnlySpan<double> vector, double last)
    {
        var shares = affine.AsSpan(0, factors.Count);
        var squares = 0.0;
        for (var j = 0; j < shares.Length; j++)
        {
            shares[j] = Vec.Dot(factors[j], vector);
            (last, squares) = (last - shares[j] * factors[j][^1], squares + factors[j][^1] * factors[j][^1]);
        }
        for (var j = 0; j < shares.Length; j++)
            shares[j] += last / squares * factors[j][^1];
        return shares;
    }

    /// <summary>Makes the best dropped vertex the candidate, if its product with the slope is below the bar.</summary>
    private bool TakeDropped(double bar)
    {
        var best = -1;
        for (var j = 0; j < dropped.Count; j++)
        {
            if (Vec.Dot(slope, dropped[j]) is var value && value < bar)
                (best, bar) = (j, value);
        }
        if (best < 0)
            return false;
        dropped[best].CopyTo(vertex);
        Forget(best);
        return true;
    }

    private bool TryAdd()
    {
        if (factors.IsFull && capacity <= shape.AffineDimension)
            Merge();
        if (!factors.TryAppend(vertex, 16 * Numbers.Epsilon * size))
            return false;
        var added = vertex;
        weights[active.Count] = 0;
        active.Add(added);
        vertex = Spare();
        Correct();
        return active[^1] == added;
    }

    /// <summary>
    /// Moves to the nearest point of the face's plane, dropping each vertex whose weight runs out on the way.
    /// </summary>
    private void Correct()
    {
        while (true)
        {
            var goal = FaceCoordinates(target, last: size);
            factors.Solve(goal);
            var (share, leaving) = (1.0, -1);
            for (var j = 0; j < goal.Length && goal.Length > 1; j++)
            {
                var room = weights[j] > 0 ? weights[j] / (weights[j] - goal[j]) : 0;
                if (goal[j] <= 0 && room <= share)
                    (share, leaving) = (room, j);
            }
            var held = weights.AsSpan(0, goal.Length);
            Vec.Blend(held, goal, share, held);
            if (leaving < 0)
                break;
            held[(leaving + 1)..].CopyTo(held[leaving..]);
            Drop(leaving);
        }

        // As an average of vertices the point is in the set to rounding, however far away the target is.
        if (active.Count == 1)
            weights[0] = 1;
        var total = Numbers.Sum(weights.AsSpan(0, active.Count));
        Array.Clear(current);
        for (var j = 0; j < active.Count; j++)
            Vec.Move(current, weights[j] /= total, active[j], current);
    }

    private void Drop(int index)
    {
        if (dropped.Count == capacity)
            Forget(0);
        dropped.Add(active[index]);
        active.RemoveAt(index);
        factors.Remove(index);
    }

    private void Forget(int index)
    {
        spares.Push(dropped[index]);
        dropped.RemoveAt(index);
    }

    private double[] Spare() => spares.Count > 0 ? spares.Pop() : new double[current.Length];

    /// <summary>Starts again with the current point as the only vertex.</summary>
    private void Merge()
    {
        active.ForEach(spares.Push);
        active.Clear();
        active.Add(Spare());
        current.CopyTo(active[0]);
        factors.Clear();
        factors.TryAppend(current, 0);
        weights[0] = 1;
    }
}
