using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Sensitivity;

/// <summary>
/// The Jacobian of a noisy fit, by least squares on the calls around its answer. Calls that share a scenario form a
/// cluster with a level of its own, and all errors come from the clusters' scatter (Liang and Zeger, 1986).
/// </summary>
internal sealed class Regression
{
    // A slope is resolved at so many times its error. The error's square is then taken off its own.
    private const double Clearance = 2;

    // Curvature gets its own terms, if they are at most so many and there are so many calls for each. Else it gets one.
    private const int MostCurvatureTerms = 60, CallsPerTerm = 3;

    // Fewer scenarios than this show too little of their scatter.
    private const int FewestClusters = 8;

    // Under noise a search only nears a face, which is touched within this share of the calls' spread.
    private const double TouchingShare = 0.2;

    private readonly int[][] clusters;
    private readonly double[][] misses;
    private readonly double[] level;
    private readonly double inflation;

    private Regression(
        Criterion criterion, Call[] calls, int[][] clusters, LeastSquares design, TangentSpace space, double[][] free,
        int[] binding)
    {
        (this.clusters, level) = (clusters, design.Level());
        inflation = (1 + (double)design.Terms / design.DegreesOfFreedom) * clusters.Length / (clusters.Length - 1);
        double[][] contrasts = design.Contrasts, residuals = [.. calls.Select(call => call.Residuals!)];
        var changes = Array.ConvertAll(contrasts, weights => Rows.Combine(residuals, weights));
        var atAnswer = Rows.Combine(residuals, level);
        misses = [.. residuals.Select((own, i) => Miss(own, atAnswer, Rows.Combine(changes, design.Loadings(i))))];

        double[][] excesses = [.. calls.Select(call => criterion.Responses(call.Value, call.Outputs)[1..])];
        List<Slope> slopes = [];
        for (var k = contrasts.Length - free.Length; k < contrasts.Length; k++)
        {
            var (weights, noise) = (contrasts[k], Math.Sqrt(NoiseOf(contrasts[k])));
            var step = Rows.Combine(space.Orthogonal, Rows.Multiply(free, weights));
            slopes.Add(new(step, changes[k], Rows.Combine(excesses, weights))
            {
                Weights = [.. weights],
                Noise = noise,
                Tilt = noise * Math.Min(Significance.BeyondLuck / Math.Sqrt(atAnswer.Length), Significance.Likely),
            });
        }
        Jacobian = new(space, atAnswer, Clearance) { Limits = binding, Reach = 1 / Math.Sqrt(calls.Length) };
        Jacobian.Unresolved = Jacobian.Add(slopes);
    }

    public Jacobian Jacobian { get; }

    /// <summary>What noise adds to the sum of squares of the residuals at the answer.</summary>
    public double LevelNoise => NoiseOf(level);

    /// <summary>Null if the calls are too few.</summary>
    /// <param name="context">The run.</param>
    /// <param name="answer">The point.</param>
    /// <param name="calls">Those near it, with residuals.</param>
    /// <param name="binding">The limits that it rests on.</param>
    public static Regression? Of(SolverContext context, double[] answer, Call[] calls, int[] binding)
    {
        var (isSeeded, all) = (context.Noise.Kind == Noise.Seeded, Enumerable.Range(0, calls.Length));
        int[][] clusters = [.. all.GroupBy(i => isSeeded ? calls[i].Seed : i).Select(cluster => cluster.ToArray())];
        if (clusters.Length < FewestClusters)
            return null;
        double[][] offsets = [.. calls.Select(call => call.Point.Zip(answer, (a, b) => a - b).ToArray())];
        double Spread(int i) => Math.Sqrt(offsets.Average(offset => offset[i] * offset[i]));
        var space = new TangentSpace(context.Domain, answer, [.. answer.Select((_, i) => TouchingShare * Spread(i))]);
        double[] Term(double[] step) => Array.ConvertAll(offsets, offset => space.Coordinate(step, offset));
        double[][] free = Array.ConvertAll(space.Orthogonal, Term), whole = Array.ConvertAll(space.Whole, Term);

        var design = new LeastSquares(isSeeded ? clusters : [[.. all]], calls.Length);
        foreach (var term in Curvatures([.. free, .. whole], design.DegreesOfFreedom).Concat(whole))
            design.TryAdd(term);
        return Array.TrueForAll(free, design.TryAdd) && design.Terms > 0 && design.DegreesOfFreedom >= design.Terms
            ? new(context.Criterion, calls, clusters, design, space, free, binding)
            : null;
    }

    /// <summary>For each cluster, what its noise adds to Jᵀr, along each resolved slope.</summary>
    public IEnumerable<double[]> Influences() =>
        from cluster in clusters
        let own = Sum(level, cluster)
        let alongResiduals = Array.ConvertAll(cluster, i => Vec.Dot(misses[i], Jacobian.Residuals))
        select Jacobian.Resolved.Select(slope => Math.Sqrt(inflation)
            * (Vec.Dot(slope.Residuals, own) + cluster.Select((i, k) => slope.Weights[i] * alongResiduals[k]).Sum()))
            .ToArray();

    private static double[] Miss(double[] residuals, double[] atAnswer, double[] change)
    {
        Vec.Subtract(residuals, change, change);
        Vec.Subtract(change, atAnswer, change);
        return change;
    }

    private static IEnumerable<double[]> Curvatures(double[][] linear, int calls)
    {
        double[] Product(int j, int k) => [.. linear[j].Zip(linear[k], (a, b) => a * b)];
        var (n, count) = (linear.Length, linear.Length * (linear.Length + 1) / 2);
        return count <= MostCurvatureTerms && CallsPerTerm * (count + n) <= calls
            ? Enumerable.Range(0, n).SelectMany(j => Enumerable.Range(0, j + 1).Select(k => Product(j, k)))
            : n > 0 ? [Rows.Combine([.. Enumerable.Range(0, n).Select(j => Product(j, j))], Numbers.Repeat(1, n))]
            : [];
    }

    /// <summary>The expected squared length of the error in a weighted sum of the calls.</summary>
    private double NoiseOf(double[] weights) =>
        inflation * clusters.Select(cluster => Sum(weights, cluster)).Sum(error => Vec.Dot(error, error));

    private double[] Sum(double[] weights, int[] cluster) =>
        Rows.Combine(Array.ConvertAll(cluster, i => misses[i]), Array.ConvertAll(cluster, i => weights[i]));
}
