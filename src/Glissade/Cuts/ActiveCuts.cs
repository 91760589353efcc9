using System.Diagnostics;
using System.Runtime.InteropServices;
using Glissade.Numerics;

namespace Glissade.Cuts;

/// <summary>
/// The dual of the proximal step, by an active-set method (Wolfe, 1976; Kiwiel, 1986): the weights λ ≥ 0 that minimise
/// ½τ‖Σ λⱼaⱼ‖² − Σ λⱼ·levelⱼ, with those of the planes summing to 1. Each whitened normal aⱼ is lifted by one more
/// coordinate, nonzero for a plane, so that the cuts with any weight are independent columns of a QR factorisation.
/// </summary>
internal sealed class ActiveCuts(Metric metric)
{
    private const double Dependent = 1e-10;

    private readonly List<Cut> cuts = [];
    private readonly List<double> weights = [];
    private readonly Factorization columns = new(metric.Size + 1, metric.Size + 1);
    private readonly double[] column = new double[metric.Size + 1];
    private double lift;

    public IReadOnlyList<Cut> Cuts => cuts;

    public Span<double> Weights => CollectionsMarshal.AsSpan(weights);

    public double WeightOf(Cut cut) => cuts.IndexOf(cut) is >= 0 and var j ? weights[j] : 0;

    /// <summary>Factorises afresh, for a changed metric or gradients of another size.</summary>
    public void Refactorize(Cut newest)
    {
        var (oldCuts, oldWeights) = (cuts.ToArray(), weights.ToArray());
        Clear();
        metric.Whiten(newest.Normal, column.AsSpan(..^1));
        lift = Vec.Norm(column.AsSpan(..^1)) is > 0 and var norm ? norm : 1;
        for (var j = 0; j < oldCuts.Length; j++)
        {
            if (oldCuts[j].Kind != CutKind.Hidden)
                TryAppend(oldCuts[j], oldWeights[j]);
        }
        if (cuts.Exists(cut => cut.IsPlane))
            return;
        Clear();
        TryAppend(newest, 1);
    }

    public void Clear()
    {
        cuts.Clear();
        weights.Clear();
        columns.Clear();
    }

    /// <summary>Takes in a violated cut. One that depends on the others takes their weight until one leaves.</summary>
    public bool Add(Cut cut)
    {
        Span<double> buffer = stackalloc double[cuts.Count];
        for (var weight = 0.0; !TryAppend(cut, weight);)
        {
            var shares = buffer[..cuts.Count];
            shares.Clear();
            columns.Orthogonalize(column, shares);
            columns.Solve(shares);
            if (DropFirst(shares, double.PositiveInfinity) is not { } taken)
                return false;
            weight += taken;
        }
        return true;
    }

    /// <summary>Finds the best weights, drops the cuts that get none, and gives the whitened step −τ Σ λⱼaⱼ.</summary>
    /// <returns>The dual objective, which every cut taken in should lower.</returns>
    public double Settle(double tau, Span<double> step)
    {
        Span<double> buffer = stackalloc double[2 * cuts.Count];
        scoped Span<double> y, surplus;
        do
        {
            y = buffer[..cuts.Count];
            surplus = buffer[^cuts.Count..];
            SolveWithoutSigns(tau, y, surplus);
            y.CopyTo(surplus);
            columns.Solve(surplus);
            Vec.Subtract(Weights, surplus, surplus);
        }
        while (DropFirst(surplus, 1) is not null);
        Vec.Subtract(Weights, surplus, Weights);

        Debug.Assert(!weights.Exists(weight => weight < -1e-9 * Numbers.Peak(Weights)), "No weight is negative.");
        step.Clear();
        var level = 0.0;
        for (var j = 0; j < cuts.Count; j++)
        {
            Vec.Move(step, -tau * y[j], columns[j][..^1], step);
            level += weights[j] * cuts[j].Level;
        }
        return Vec.Dot(step, step) / (2 * tau) - level;
    }

    /// <summary>y = Rλ for the best weights of any sign: R⁻ᵀ·levels/τ + μp, where pᵀy = Σ planes' λ.</summary>
    private void SolveWithoutSigns(double tau, Span<double> y, Span<double> p)
    {
        for (var j = 0; j < cuts.Count; j++)
            (y[j], p[j]) = (cuts[j].Level / tau, columns[j][^1] / lift);
        columns.SolveTransposed(y);
        Vec.Move(y, (1 - Vec.Dot(p, y)) / Vec.Dot(p, p), p, y);
    }

    /// <summary>Lowers the weights along a direction until one is 0, and drops its cut; null past the limit.</summary>
    private double? DropFirst(ReadOnlySpan<double> direction, double limit)
    {
        var first = -1;
        for (var j = 0; j < direction.Length; j++)
        {
            if (direction[j] > 0 && weights[j] < limit * direction[j])
                (first, limit) = (j, Math.Max(weights[j] / direction[j], 0));
        }
        if (first < 0)
            return null;
        Vec.Move(Weights, -limit, direction, Weights);
        cuts.RemoveAt(first);
        weights.RemoveAt(first);
        columns.Remove(first);
        return limit;
    }

    private bool TryAppend(Cut cut, double weight)
    {
        metric.Whiten(cut.Normal, column.AsSpan(..^1));
        column[^1] = cut.IsPlane ? lift : 0;
        if (!columns.TryAppend(column, Dependent * Vec.Norm(column)))
            return false;
        cuts.Add(cut);
        weights.Add(weight);
        return true;
    }
}
