namespace Glissade;

/// <summary>
/// The default. It chooses between <see cref="Bundle"/> and <see cref="Adaptive"/> from the noise, the set and the
/// budget, and gives its reason in <see cref="Solution.Notes"/>.
/// </summary>
public sealed class Auto : Method
{
    // Past these sizes the bundle's own work for each call runs to milliseconds.
    private const int MostVariables = 1000, MostVariablesWithoutProjection = 30;

    private const int FewestGradients = 6;

    /// <inheritdoc/>
    public override string Name => "auto";

    internal override IEnumerable<Probes> Steps(Run run)
    {
        var (method, reason) = Choose(run.Noise, run.Domain, run.Remaining);
        run.MethodName = method.Name;
        run.Note($"auto chose {method.Name}: {reason}.");
        return method.Steps(run);
    }

    private static (Method Method, string Reason) Choose(Noise noise, Domain domain, long calls) => noise switch
    {
        Noise.Seeded =>
            (new Adaptive(), "the objective is noisy but repeats with its seed, so probes share a scenario"),
        Noise.Independent =>
            (new Adaptive(), "every call has noise of its own, so probes are wide and averaged"),
        _ when domain.Freedom > MostVariables =>
            (new Adaptive(), "the objective is exact, but has too many variables to keep gradients"),
        _ when domain.Freedom > MostVariablesWithoutProjection && !domain.HasCheapProjection =>
            (new Adaptive(), "the objective is exact, but the set is large and known by linear minimisation alone"),
        _ when calls / (domain.Freedom + 2) < FewestGradients =>
            (new Adaptive(), "the objective is exact, but the budget buys too few whole gradients"),
        _ =>
            (new Bundle(), "the objective is exact, and the budget buys enough whole gradients to keep"),
    };
}
