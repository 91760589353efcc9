namespace Glissade.Tests.Sets;

/// <summary>
/// An objective that fails the test if it is called outside a set: past a bound at all, or else past rounding.
/// </summary>
internal sealed class Guard(ConvexSet set, Func<double[], double> objective)
{
    /// <summary>Minimises over the set, or over another description of it.</summary>
    public Solution Minimize(OptimizerOptions options, ConvexSet? description = null)
    {
        // An exception in the objective would only count as a failed call.
        List<double[]> calls = [];
        var best = Optimizer.Minimize(
            x =>
            {
                calls.Add([.. x]);
                return objective(calls[^1]);
            },
            description ?? set, options);

        var broken = calls.Append(best.X)
            .SelectMany(x => set.LimitsAt(x, orDistance: true))
            .Where(limit => !(limit.Excess <= (limit.Variable is null ? 1e-12 : 0)));
        Assert.Empty(broken.Take(1).Select(limit => $"{best.Method}: {limit}"));
        Assert.Equal(0, best.Failures);
        return best;
    }
}
