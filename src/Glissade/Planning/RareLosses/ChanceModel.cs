using Glissade.Numerics;

namespace Glissade.Planning.RareLosses;

/// <summary>The chance of an event at a point, by logistic regression on a quadratic in the variables.</summary>
internal sealed class ChanceModel
{
    // The prior variance of each coefficient of the log odds, and that of their level.
    private const double PriorVariance = 1, LevelVariance = 100;

    // The products weigh so much beside the variables. With more variables than this, only squares can be learnt.
    private const double ProductWeight = 0.5;
    private const int MostForProducts = 12;

    // From zero, Newton's method gains about one in the log odds with each step, and then converges at once.
    private const int NewtonSteps = 10;

    private readonly Moments[] spreads;
    private readonly double[] coefficients;
    private readonly Cholesky factor = new();

    public ChanceModel(IReadOnlyList<(double[] Point, bool HasOccurred)> calls)
    {
        spreads = [.. calls[0].Point.Select((_, i) => Moments.Of([.. calls.Select(call => call.Point[i])]))];
        var rows = calls.Select(call => (Features: Features(call.Point), call.HasOccurred)).ToArray();
        coefficients = new double[rows[0].Features.Length];
        for (var k = 0; k < NewtonSteps; k++)
            Vec.Move(coefficients, 1, NewtonStep(rows), coefficients);

        // Laplace's approximation to the evidence for this model, and for a chance that is the same everywhere.
        var (count, share) = (rows.Length, (rows.Count(row => row.HasOccurred) + 0.5) / (rows.Length + 1));
        static double LogLikelihood(bool hasOccurred, double chance) => Math.Log(hasOccurred ? chance : 1 - chance);
        LogOdds = rows.Sum(row => LogLikelihood(row.HasOccurred, Chance(row.Features)))
            - rows.Sum(row => LogLikelihood(row.HasOccurred, share))
            - coefficients.Skip(1).Sum(each => each * each / PriorVariance + Math.Log(PriorVariance)) / 2
            - (factor.LogDeterminant - Math.Log(count * share * (1 - share))) / 2;
    }

    /// <summary>The logarithm of the odds that the chance depends on the variables at all.</summary>
    public double LogOdds { get; }

    public double At(double[] point) => Chance(Features(point));

    private double Chance(double[] features) => 1 / (1 + Math.Exp(-Vec.Dot(coefficients, features)));

    /// <summary>The variables are standardised, and grow only as logarithms far from the calls.</summary>
    private double[] Features(double[] point)
    {
        double[] u =
            [.. point.Zip(spreads, (x, each) => Math.Asinh((x - each.Mean) / Numbers.Scale(Math.Sqrt(each.Variance))))];
        var (weight, partners) = (ProductWeight / Math.Sqrt(u.Length), u.Length <= MostForProducts ? u.Length : 1);
        return [1, .. u, .. u.SelectMany((a, i) => u.Skip(i).Take(partners).Select(b => weight * a * b))];
    }

    private double[] NewtonStep((double[] Features, bool HasOccurred)[] rows)
    {
        static double Precision(int i) => 1 / (i == 0 ? LevelVariance : PriorVariance);
        var hessian = SymmetricMatrix.Of(coefficients.Length, (i, j) => i == j ? Precision(i) : 0);
        double[] step = [.. coefficients.Select((coefficient, i) => -Precision(i) * coefficient)];
        foreach (var (features, hasOccurred) in rows)
        {
            var chance = Chance(features);
            Vec.Move(step, (hasOccurred ? 1 : 0) - chance, features, step);
            hessian.AddOuter(chance * (1 - chance), features);
        }
        var matrix = factor.Reset(step.Length);
        foreach (var (i, row) in hessian.Rows.Index())
            row.CopyTo(matrix[i]);
        if (!factor.TryFactorize())
            return new double[step.Length];
        factor.Solve(step);
        return step;
    }
}
