using Glissade.Explaining;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>All that explains an answer beside its own figures. The run may go on, and this does not change.</summary>
/// <param name="Set">The run's.</param>
/// <param name="Options">Likewise.</param>
/// <param name="History">Its calls so far.</param>
internal sealed record Evidence(ConvexSet Set, OptimizerOptions Options, CallHistory History)
{
    private readonly Lock explaining = new();
    private Explanation? explanation;

    /// <summary>What further calls have measured at the answer, if any.</summary>
    public Findings? Measured { get; init; }

    /// <summary>How many of the last calls came after the search.</summary>
    public long ClosingCalls { get; init; }

    /// <summary>The improvement and its standard error, where the solution gives none but a model does.</summary>
    public (double Mean, double Error)? Gain { get; init; }

    /// <summary>The run's own may still change. This one has room for the answer, as for any earlier call.</summary>
    public SolverContext ContextFor(Solution solution) => new(Set, Options with
    {
        Noise = solution.Noise == Noise.Auto ? Noise.Independent : solution.Noise,
        Earlier = [.. Options.Earlier, new(solution.X, double.NaN)],
    });

    /// <summary>It is worked out once, for the one answer that the calls lead to.</summary>
    public Explanation Explain(Solution solution)
    {
        lock (explaining)
            return explanation ??= Explainer.Explain(this, solution);
    }
}
