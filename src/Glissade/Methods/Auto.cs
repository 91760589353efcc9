using Glissade.NoiseEstimation;
using Glissade.Solving;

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

    internal override IEnumerable<Probes> Steps(Leg leg)
    {
        var replication = new Replication(leg.Context);
        foreach (var probes in Obstacle(leg) is null ? replication.ConfirmFaint() : [])
            yield return probes;
        var (method, reason) = Choose(leg, replication.IsFaint);
        leg.Context.MethodName = method.Name;
        leg.Context.Note($"auto chose {method.Name}: {reason}.");

        // A raised budget may allow a bundle after all.
        bool IsOutgrown() => method is Adaptive && leg.Noise.IsExact && Obstacle(leg) is null;
        foreach (var probes in method.Steps(leg).TakeWhile(_ => !IsOutgrown()))
            yield return probes;
        foreach (var probes in IsOutgrown() ? Steps(leg.Context.NextLeg()) : [])
            yield return probes;
    }

    private static (Method Method, string Reason) Choose(Leg leg, bool isFaint) => leg.Noise.Kind switch
    {
        Noise.Seeded =>
            (new Adaptive(), "the objective is noisy but repeats with its seed, so probes share a scenario"),
        Noise.Independent when isFaint && Obstacle(leg) is null =>
            (new Bundle(), "the noise is faint enough for finite-difference gradients"),
        Noise.Independent =>
            (new Adaptive(), "every call has noise of its own, so probes are wide and averaged"),
        _ when Obstacle(leg) is { } obstacle =>
            (new Adaptive(), $"the objective is exact, but {obstacle}"),
        _ =>
            (new Bundle(), "the objective is exact, and the budget allows at least six finite-difference gradients"),
    };

    /// <summary>What would speak against a bundle even with no noise.</summary>
    private static string? Obstacle(Leg leg) => leg.Domain.AffineDimension switch
    {
        > MostVariables => "has too many variables to keep gradients",
        > MostVariablesWithoutProjection when !leg.Domain.HasCheapProjection =>
            "the set is large and known by linear minimisation alone",
        var n when leg.Remaining / (n + 2) < FewestGradients => "the budget allows too few whole gradients",
        _ => null,
    };
}
