using System.Numerics.Tensors;
using Glissade.Polytopes.Programming;

namespace Glissade.Polytopes;

/// <summary>
/// Linear programs over one polytope, each from the last one's vertex. For one thread at a time. The simplex method's
/// tolerances are absolute, so it is given variables that range from 0 to about 1, and rows of about that size.
/// </summary>
internal sealed class LinearProgram
{
    // The second is for constraints that meet only to rounding, which the first takes to contradict each other.
    private const double Tight = 1e-11, Loose = 1e-9;

    // What a row's value at the origin may then be off by, as a share of the terms that cancel in it: a few roundings
    // if the origin is on the bounds, and more if linear programs have found it.
    private const double Cancellation = 5e-16, CancellationOfExtents = 1e-12;

    private readonly SimplexMethod simplex;
    private readonly double[] lower, upper, origin, units, least, most, roundings;
    private readonly bool isGuessing;
    private double tolerance = Tight;

    /// <summary>Without the variables' extents, it guesses their scale.</summary>
    public LinearProgram(double[] lower, double[] upper, LinearConstraint[] constraints, Extent[]? extents = null)
    {
        (this.lower, this.upper, isGuessing) = (lower, upper, extents is null);
        origin = [.. extents?.Select(extent => extent.Least) ?? lower.Zip(upper, (a, b) => Math.Clamp(0, a, b))];

        // A variable that is known to be pinned has no unit, and drops out.
        var ranges = extents?.Select(extent => extent.Range) ?? Scaling.Units(lower, upper, constraints);
        units = [.. ranges.Select(range => range > 0 ? PowerOfTwo(range) : 0)];
        var rows = Array.ConvertAll(constraints, Scale);
        least = [.. lower.Select(Scale), .. rows.Select(row => row.Least)];
        most = [.. upper.Select(Scale), .. rows.Select(row => row.Most)];
        roundings = Array.ConvertAll(rows, row => row.Rounding);
        simplex = new(Array.ConvertAll(rows, row => row.Coefficients), least, most);
        Size = lower.Length + rows.Sum(row => (long)row.Coefficients.Entries.Length);
    }

    /// <summary>The variables and the coefficients that are not zero: a measure of the cost of one solve.</summary>
    public long Size { get; }

    public void Minimize(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        var status = Solve(direction);
        if (status == Status.Unbounded && isGuessing)
            throw new InvalidOperationException("The polytope is unbounded in that direction.");
        if (status != Status.Optimal)
        {
            throw new InvalidOperationException(
                "A linear program over the polytope found no optimum. Some of its constraints may be so nearly " +
                "parallel, or so nearly contradictory, that rounding decides.");
        }
        for (var i = 0; i < units.Length; i++)
            vertex[i] = Value(i);
    }

    public Status Solve(ReadOnlySpan<double> direction)
    {
        var peak = 0.0;
        for (var i = 0; i < units.Length; i++)
            peak = Math.Max(peak, Math.Abs(direction[i] * units[i]));
        for (var i = 0; i < units.Length; i++)
            simplex.Costs[i] = peak > 0 ? direction[i] * units[i] / peak : 0;
        var status = simplex.Solve(tolerance);
        while (status is Status.Infeasible or Status.Undecided && TryLoosen())
            status = simplex.Solve(tolerance);
        return status;
    }

    /// <summary>A variable in the last solution, within its bounds exactly, and on one that it rests on.</summary>
    public double Value(int i) =>
        units[i] > 0 && simplex.Values[i] <= least[i] ? lower[i]
        : units[i] > 0 && simplex.Values[i] >= most[i] ? upper[i]
        : Math.Clamp(origin[i] + simplex.Values[i] * units[i], lower[i], upper[i]);

    /// <summary>Lifts a constraint if the program stays infeasible without it.</summary>
    public bool TryLiftWhileInfeasible(int constraint)
    {
        var row = units.Length + constraint;
        var bounds = (least[row], most[row]);
        (least[row], most[row]) = (double.NegativeInfinity, double.PositiveInfinity);
        if (simplex.Solve(tolerance) != Status.Optimal)
            return true;
        (least[row], most[row]) = bounds;
        return false;
    }

    private static double PowerOfTwo(double size) => Math.ScaleB(1, Math.ILogB(size));

    /// <summary>The tolerance goes first, since wider rows would give a flat set some thickness.</summary>
    private bool TryLoosen()
    {
        if (tolerance < Loose)
        {
            tolerance = Loose;
            return true;
        }
        var widens = roundings.Any(rounding => rounding > 0);
        foreach (var (k, rounding) in roundings.Index())
        {
            least[units.Length + k] -= rounding;
            most[units.Length + k] += rounding;
        }
        Array.Clear(roundings);
        return widens;
    }

    private double Scale(double bound, int i) => units[i] > 0 ? (bound - origin[i]) / units[i] : 0;

    /// <summary>Once the extents are known, a row whose variables are all pinned is known to hold.</summary>
    private (SparseVector Coefficients, double Least, double Most, double Rounding) Scale(LinearConstraint row)
    {
        var terms = new double[units.Length];
        TensorPrimitives.Multiply(row.Coefficients, origin, terms);
        var (value, mass) = (TensorPrimitives.Sum<double>(terms), TensorPrimitives.SumOfMagnitudes<double>(terms));
        TensorPrimitives.Multiply(row.Coefficients, units, terms);
        var largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(terms));
        var size = largest > 0 ? PowerOfTwo(largest) : 1;
        TensorPrimitives.Divide(terms, size, terms);
        var rounding = (isGuessing ? Cancellation : CancellationOfExtents) * mass / size;
        return largest > 0 || isGuessing
            ? (SparseVector.Of(terms), (row.Lower - value) / size, (row.Upper - value) / size, rounding)
            : (SparseVector.Of(terms), double.NegativeInfinity, double.PositiveInfinity, 0);
    }
}
