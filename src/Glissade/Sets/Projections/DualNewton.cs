using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade.Sets.Projections;

/// <summary>
/// The projection onto a box cut by linear constraints. It is clamp(point − Σ λⱼ normalⱼ) for the multipliers λ that
/// maximise the dual, which is concave and piecewise quadratic: Newton's method on the multipliers that are in use,
/// with a line search, ends on them exactly. Each call starts from the multipliers of the last.
/// </summary>
internal sealed class DualNewton
{
    // Keeps the Hessian invertible when constraints repeat each other, or have no variable off its bounds.
    private const double Damping = 1e-11;

    private readonly Face[] faces;
    private readonly Bounds bounds;
    private readonly List<int> working = [];

    // By face: positive at its upper bound and negative at its lower; and how far the point is past that bound.
    private readonly double[] multipliers, excesses, roundings, step;

    // By variable: the point less Σ λ normal, that clamped, and the same sum over a step.
    private readonly double[] moved, clamped, shift, scratch;

    // The Cholesky factor of the Hessian, where each of its rows starts, and the first row that has each variable.
    private double[] factor = [];
    private readonly int[] starts, firstUses;

    public DualNewton(Face[] faces, Bounds bounds)
    {
        (this.faces, this.bounds) = (faces, bounds);
        (multipliers, excesses, step) = (new double[faces.Length], new double[faces.Length], new double[faces.Length]);
        var size = bounds.Dimension;
        (moved, clamped, shift, scratch) = (new double[size], new double[size], new double[size], new double[size]);
        (roundings, starts, firstUses) = (new double[faces.Length], new int[faces.Length], new int[size]);
    }

    /// <summary>
    /// False, with nothing written, if the constraints are not met to rounding within the cap on steps.
    /// </summary>
    public bool TryProject(ReadOnlySpan<double> point, Span<double> nearest)
    {
        // Large multipliers from a far point would cost a near one its digits.
        bounds.Clamp(point, clamped);
        if (faces.Length > 0 && Numbers.Peak(multipliers) > 4 * (Vec.Distance(point, clamped) + bounds.Diagonal))
            Array.Clear(multipliers);
        point.CopyTo(moved);
        for (var j = 0; j < faces.Length; j++)
            faces[j].AddTo(moved, -multipliers[j]);

        for (var iteration = 0; iteration < 100 + 20 * faces.Length; iteration++)
        {
            bounds.Clamp(moved, clamped);
            if (!ChooseFaces())
            {
                clamped.CopyTo(nearest);
                return true;
            }
            FindStep();
            if (!TakeStep())
                break;
        }
        Array.Clear(multipliers);
        return false;
    }

    /// <summary>
    /// The equalities, the faces in use and the most broken of the others. False if all hold to rounding.
    /// </summary>
    private bool ChooseFaces()
    {
        working.Clear();
        var (entering, isOff) = (-1, false);
        for (var j = 0; j < faces.Length; j++)
        {
            var (face, value, size) = (faces[j], faces[j].ValueAt(clamped), 0.0);
            for (var k = 0; k < face.Normal.Length; k++)
                size += Math.Abs(face.Normal[k] * clamped[face.Variables[k]]);
            roundings[j] = 4 * Numbers.Epsilon * (size + bounds.Widest);
            excesses[j] = value - multipliers[j] switch
            {
                > 0 => face.Upper,
                < 0 => face.Lower,
                _ => Math.Clamp(value, face.Lower, face.Upper),
            };
            var isBroken = !(Math.Abs(excesses[j]) <= roundings[j]);
            isOff |= isBroken;
            if (multipliers[j] != 0 || face.Lower == face.Upper)
                working.Add(j);
            else if (isBroken && (entering < 0 || Math.Abs(excesses[j]) > Math.Abs(excesses[entering])))
                entering = j;
        }
        if (entering >= 0)
            working.Add(entering);
        return isOff;
    }

    /// <summary>Newton's step, by Cholesky's method. The Hessian sees only variables off their bounds.</summary>
    private void FindStep()
    {
        var count = working.Count;
        if (factor.Length < count * count)
            factor = new double[2 * count * count];
        Span<double> Row(int index) => factor.AsSpan(index * count, index + 1);

        Array.Clear(scratch);
        Array.Fill(firstUses, count);
        for (var a = 0; a < count; a++)
        {
            var face = faces[working[a]];
            var start = starts[a] = Scatter(face, a);
            var row = Row(a);
            for (var b = start; b <= a; b++)
            {
                var shared = Math.Max(start, starts[b])..b;
                var entry = faces[working[b]].ValueAt(scratch) - Vec.Dot(row[shared], Row(b)[shared]);
                row[b] = b < a ? entry / Row(b)[b] : Math.Sqrt(Math.Max(entry, 0) + Damping);
            }
            foreach (var variable in face.Variables)
                scratch[variable] = 0;
            step[a] = (excesses[working[a]] - Vec.Dot(row[start..a], step.AsSpan(start..a))) / row[a];
        }

        // A face enters only if its multiplier would grow the right way. Leaving it out is dropping the last row.
        if (multipliers[working[^1]] == 0 && !IsEquality(working[^1]) && step[count - 1] * excesses[working[^1]] <= 0)
            working.RemoveAt(count - 1);
        for (var a = working.Count - 1; a >= 0; a--)
        {
            var earlier = step.AsSpan(starts[a]..a);
            step[a] /= Row(a)[a];
            Vec.Move(earlier, -step[a], Row(a)[starts[a]..a], earlier);
        }
    }

    /// <summary>
    /// Writes a face's normal on the free variables to the scratch space, and returns the first row that shares one of
    /// them. The factor is zero to the left of that, so a chain of constraints takes linear time.
    /// </summary>
    private int Scatter(Face face, int row)
    {
        var start = row;
        for (var k = 0; k < face.Normal.Length; k++)
        {
            var i = face.Variables[k];
            if (moved[i] != clamped[i])
                continue;
            scratch[i] = face.Normal[k];
            start = Math.Min(start, firstUses[i] = Math.Min(firstUses[i], row));
        }
        return start;
    }

    /// <summary>
    /// Goes along the step while the dual rises, and no farther than where a multiplier reaches zero.
    /// </summary>
    private bool TakeStep()
    {
        var (rise, rounding, limit, leaving) = (0.0, 0.0, double.PositiveInfinity, -1);
        Array.Clear(shift);
        for (var a = 0; a < working.Count; a++)
        {
            var j = working[a];
            faces[j].AddTo(shift, step[a]);
            (rise, rounding) = (rise + step[a] * excesses[j], rounding + Math.Abs(step[a]) * roundings[j] / 4);
            if (!IsEquality(j) && -multipliers[j] / step[a] is > 0 and var room && room < limit)
                (limit, leaving) = (room, j);
        }
        var length = Search(rise, rounding, limit);
        for (var a = 0; a < working.Count; a++)
            multipliers[working[a]] += length * step[a];
        if (leaving >= 0 && length == limit)
            multipliers[leaving] = 0;
        Vec.Move(moved, -length, shift, moved);
        return length is > 0 and < double.PositiveInfinity;
    }

    /// <summary>
    /// Finds where the dual's slope along the step, which falls piecewise linearly from its rise, is near 0.
    /// </summary>
    private double Search(double rise, double rounding, double limit)
    {
        var (length, below, above) = (Math.Min(1, limit), 0.0, double.PositiveInfinity);
        for (var attempt = 0; attempt < 200; attempt++)
        {
            Vec.Move(moved, -length, shift, scratch);
            bounds.Clamp(scratch, scratch);
            Vec.Subtract(scratch, clamped, scratch);
            var slope = rise + Vec.Dot(shift, scratch);
            if (Math.Abs(slope) <= 0.01 * rise + rounding || (slope > 0 && length == limit))
                return length;
            (below, above) = slope > 0 ? (length, above) : (below, length);
            length = double.IsInfinity(above) ? Math.Min(16 * length, limit)
                : below == 0 ? length / 16
                : (below + above) / 2;
            if (length == below || length == above)
                break;
        }
        return length;
    }

    private bool IsEquality(int face) => faces[face].Lower == faces[face].Upper;
}
