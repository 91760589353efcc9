using Glissade.Methods;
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

    internal override IEnumerable<Probes> Steps(SolverContext context)
    {
        var seemsExact = context.Noise == Noise.None && context.Options.Noise == Noise.Auto;
        foreach (var probes in seemsExact ? Listening.WhileExact(context, Chosen(context)) : Chosen(context))
            yield return probes;
        foreach (var probes in seemsExact && context.Noise != Noise.None ? Chosen(context) : [])
            yield return probes;
    }

    private static IEnumerable<Probes> Chosen(SolverContext context)
    {
        // Noise that showed only late says nothing about its level near the start.
        var isInDoubt = context.Noise == Noise.Independent && context.Iterations == 0 && Obstacle(context) is null;
        foreach (var probes in isInDoubt ? Listening.MeasureLevel(context) : [])
            yield return probes;
        var (method, reason) = Choose(context);
        context.MethodName = method.Name;
        context.Note($"auto chose {method.Name}: {reason}.");

        // A raised budget may pay for a bundle after all.
        bool IsOutgrown() => method is Adaptive && context.Noise == Noise.None && Obstacle(context) is null;
        foreach (var probes in method.Steps(context).TakeWhile(_ => !IsOutgrown()))
            yield return probes;
        foreach (var probes in IsOutgrown() ? Chosen(context) : [])
            yield return probes;
    }

    private static (Method Method, string Reason) Choose(SolverContext context) => context.Noise switch
    {
        Noise.Seeded =>
            (new Adaptive(), "the objective is noisy but repeats with its seed, so probes share a scenario"),
        Noise.Independent when context.HasFaintNoise =>
            (new Bundle(), "the noise is so faint that whole gradients can be measured and kept"),
        Noise.Independent =>
            (new Adaptive(), "every call has noise of its own, so probes are wide and averaged"),
        _ when Obstacle(context) is { } obstacle =>
            (new Adaptive(), $"the objective is exact, but {obstacle}"),
        _ =>
            (new Bundle(), "the objective is exact, and the budget buys enough whole gradients to keep"),
    };

    /// <summary>What would speak against a bundle even with no noise.</summary>
    private static string? Obstacle(SolverContext context) => context.Domain.AffineDimension switch
    {
        > MostVariables => "has too many variables to keep gradients",
        > MostVariablesWithoutProjection when !context.Domain.HasCheapProjection =>
            "the set is large and known by linear minimisation alone",
        var n when context.Remaining / (n + 2) < FewestGradients => "the budget buys too few whole gradients",
        _ => null,
    };
}
