using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Sensitivity;

/// <summary>
/// The mean squared error of a squared fit's answer: s²(JᵀJ)⁻¹ for the errors in the data (Seber and Wild, 1989,
/// section 2.1), the part of the model's own noise, and the square of the Gauss–Newton step that is still to be taken.
/// A face or a limit holds the answer only if the data push clearly against it, since other data might not. It works
/// in coordinates where JᵀJ is the identity.
/// </summary>
internal sealed class Covariance
{
    // A constraint has fixed what keeps less than this share of its deviation.
    private const double FixedShare = 1e-6;

    private readonly Jacobian jacobian;
    private readonly double[] roots;
    private readonly Factorization held;

    // The matrix is the sum of the outer products of these.
    private readonly List<double[]> factors = [];

    /// <param name="context">The run.</param>
    /// <param name="jacobian">At its answer.</param>
    /// <param name="noise">Where that came from, if the model is noisy.</param>
    public Covariance(SolverContext context, Jacobian jacobian, Regression? noise)
    {
        var (fit, slopes, residuals) = (context.Criterion.Fit!, jacobian.Resolved, jacobian.Residuals);
        double Root(Slope slope) =>
            Math.Sqrt(Math.Pow(slope.Length, 2) - (noise is null ? 0 : Math.Pow(slope.Noise, 2)));
        (this.jacobian, roots, held) = (jacobian, [.. slopes.Select(Root)], new(slopes.Count, slopes.Count));
        var step = Whitened(slope => -Vec.Dot(slope.Residuals, residuals));
        double[][] shifts = [.. (noise?.Influences() ?? []).Select(each => each.Zip(roots, (a, b) => a / b).ToArray())];

        var (loss, jitter) = (Vec.Dot(residuals, residuals) - (noise?.LevelNoise ?? 0), shifts.Sum(Square));
        double ScatterAfter(double[] taken, int freedom) =>
            freedom > 0 ? Math.Sqrt(Math.Max(loss - Math.Max(Square(taken) - jitter, 0), 0) / freedom) : double.NaN;
        var spread = fit.HasErrors ? 1 : double.MaxNumber(ScatterAfter(step, fit.Observations - slopes.Count), 0);
        var constraints = Constraints(context).ToList();
        Bind(held, constraints.FindAll(each => each.MayHold), step, Math.Sqrt(spread * spread + jitter / slopes.Count));
        var all = new Factorization(slopes.Count, slopes.Count);
        Bind(all, constraints, step, deviation: 0);
        all.Orthogonalize(step);

        DegreesOfFreedom = fit.Observations - slopes.Count + held.Count;
        Scatter = ScatterAfter(step, DegreesOfFreedom);
        var deviation = fit.HasErrors ? 1 : Scatter;
        IsAtOptimum = !(Vec.Norm(step) > Significance.Likely * Math.Sqrt(deviation * deviation + jitter))
            || Vec.Norm([.. step.Zip(roots, (a, b) => a / b)]) <= jacobian.Reach;
        factors.AddRange(roots.Select((_, k) => Vec.Scaled(Numbers.Axis(k, roots.Length), deviation)));
        factors.AddRange(shifts.Append(step));
    }

    public int DegreesOfFreedom { get; }

    /// <summary>s: the deviation of a residual at the optimum. NaN without degrees of freedom.</summary>
    public double Scatter { get; }

    /// <summary>Whether that step is within the errors, or within the calls that measured it.</summary>
    public bool IsAtOptimum { get; }

    /// <summary>Whether a variable cannot move, as it is whole or a constraint holds it.</summary>
    public bool IsHeld(int variable) => !jacobian.Moves(variable)
        || Vec.Norm(Gradient(variable)) < FixedShare * Vec.Norm(Whitened(slope => slope.Step[variable]));

    /// <summary>A vector as long as its deviation, whose cosine with another is their correlation.</summary>
    public double[] ErrorOf(int variable) => Rows.Multiply([.. factors], Gradient(variable));

    private static double Square(double[] vector) => Vec.Dot(vector, vector);

    /// <summary>Takes in equalities, then each constraint that a step clearly crosses, farthest first.</summary>
    private static void Bind(Factorization bound, List<Constraint> constraints, double[] step, double deviation)
    {
        double Push(Constraint constraint)
        {
            double[] normal = [.. constraint.Normal];
            bound.Orthogonalize(normal);
            return !(Vec.Norm(normal) > FixedShare * Vec.Norm(constraint.Normal)) ? double.NegativeInfinity
                : constraint.IsEquality ? double.PositiveInfinity
                : Vec.Dot(normal, step) / Vec.Norm(normal);
        }
        while (constraints.MaxBy(Push) is { } next && Push(next) > Significance.Likely * deviation)
        {
            if (!bound.TryAppend(next.Normal, leastDistance: 0))
                return;
        }
    }

    private double[] Whitened(Func<Slope, double> change) =>
        [.. jacobian.Resolved.Select((slope, k) => change(slope) / roots[k])];

    private double[] Gradient(int variable)
    {
        var gradient = Whitened(slope => slope.Step[variable]);
        held.Orthogonalize(gradient);
        return gradient;
    }

    /// <summary>None holds the answer if a level valley leads away from it, or if its own place is noisy.</summary>
    private IEnumerable<Constraint> Constraints(SolverContext context)
    {
        Constraint Of(Func<Slope, double> change, bool isExact, bool isEquality) =>
            new(Whitened(change), MayHold: isExact && !jacobian.LeavesOpen(change), isEquality);
        var (criterion, noise) = (context.Criterion, context.Noise);
        return jacobian.Space.Faces.Select(normal => Of(slope => Vec.Dot(normal, slope.Step), true, false)).Concat(
            from j in jacobian.Limits
            let isExact = noise.IsExact || noise.IsExactIn(criterion.ResponseOf(j))
            select Of(slope => slope.Excesses[j], isExact, criterion.IsEquality(j)));
    }

    private sealed record Constraint(double[] Normal, bool MayHold, bool IsEquality);
}
