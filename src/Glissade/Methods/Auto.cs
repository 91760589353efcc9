using Glissade.Methods.LocalModel;
using Glissade.Methods.Restarts;
using Glissade.NoiseEstimation;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// The default. It chooses among <see cref="TrustRegion"/>, <see cref="Bundle"/> and <see cref="Adaptive"/> from the
/// noise, the set and the budget, hands over between them on evidence, and gives its reasons in
/// <see cref="Solution.Notes"/>.
/// </summary>
public sealed class Auto : Method
{
    // Up to the first dimension a model is the best use of calls. Up to the second it still is when the budget allows
    // fewer than so many gradients, or when every call has noise of its own.
    private const int FewVariables = 12;
    private const int MostForModel = 30, AmpleGradients = 15;

    // Beyond this, slopes within shared scenarios do better than a model of them.
    private const int MostForSeededModel = 15;

    // Noise below this share of the first changes in value is ignored until the gains come down to it. The search then
    // goes on at this share of the first scale.
    private const double NearlyExact = 0.03, LaterScale = 0.2;

    // Past these sizes the bundle's own work for each call runs to milliseconds.
    private const int MostForBundle = 1000, MostWithoutProjection = 30;

    // With fewer gradients than this, a bundle has hardly begun.
    private const int FewestGradients = 6;

    /// <inheritdoc/>
    public override string Name => "auto";

    internal override IEnumerable<Probes> Steps(Leg leg) => leg.Noise.IsExact
        ? new Multistart(leg, Descend) { Certify = Certify, Smooth = TrustRegion.Smooth }.Steps()
        : UnderNoise(leg);

    private static IEnumerable<Probes> Descend(Leg leg)
    {
        var n = leg.Domain.AffineDimension;
        if (n <= FewVariables || (n <= MostForModel && Gradients(leg) < AmpleGradients))
            return ModelThenBundle(leg);
        if (Obstacle(leg) is { } obstacle)
            return AdaptiveThenBundle(leg, obstacle);
        return Choose(leg, new Bundle(), $"{Accuracy(leg)}, and the budget allows enough gradients", Bundle.Search);
    }

    private static IEnumerable<Probes> ModelThenBundle(Leg leg)
    {
        var search = new InterpolationSearch(leg);
        bool HandsOver() => search.SeemsKinked && search.Value < leg.Rival && Obstacle(leg) is null
            && (leg.Noise.IsExact || new Replication(leg.Context).IsFaint);
        var steps = Choose(leg, new TrustRegion(), $"{Accuracy(leg)} and has few variables", _ => search.Steps());
        foreach (var probes in TrustRegion.Finished(leg, steps).TakeWhile(_ => !HandsOver()))
            yield return probes;
        const string Reason = "progress stayed slow in a small region, as it does along a kink";
        foreach (var probes in HandsOver() ? Choose(leg.Context.NextLeg(), new Bundle(), Reason, Bundle.Search) : [])
            yield return probes;
    }

    /// <summary>A raised budget may allow a bundle after all.</summary>
    private static IEnumerable<Probes> AdaptiveThenBundle(Leg leg, string obstacle)
    {
        var steps = Choose(leg, new Adaptive(), $"{Accuracy(leg)}, but {obstacle}", new Adaptive().Steps);
        foreach (var probes in steps.TakeWhile(_ => Obstacle(leg) is not null))
            yield return probes;
        foreach (var probes in Obstacle(leg) is null ? Descend(leg.Context.NextLeg()) : [])
            yield return probes;
    }

    private static IEnumerable<Probes> Certify(Leg leg) =>
        leg.Context.CanBound && Obstacle(leg) is null ? Bundle.Search(leg) : [];

    private static IEnumerable<Probes> UnderNoise(Leg leg)
    {
        var (n, replication) = (leg.Domain.AffineDimension, new Replication(leg.Context));
        var suitsModel = n <= (leg.Noise.Kind == Noise.Seeded ? MostForSeededModel : MostForModel);
        foreach (var probes in n <= FewVariables || Obstacle(leg) is not null ? [] : replication.ConfirmFaint())
            yield return probes;

        // Until the gains come down to the noise, the methods for exact values make better use of calls.
        var isFaint = suitsModel ? replication.IsBelow(NearlyExact) : replication.IsFaint && Obstacle(leg) is null;
        foreach (var probes in isFaint ? Descend(leg) : [])
            yield return probes;
        if (isFaint && !suitsModel)
            yield break;
        if (isFaint)
            leg = leg.Context.NextLeg() with { Scale = Array.ConvertAll(leg.Scale, scale => LaterScale * scale) };
        (Method method, var count) = suitsModel ? ((Method)new TrustRegion(), "few") : (new Adaptive(), "many");
        var steps = Choose(leg, method, $"the objective is noisy and has {count} variables", method.Steps);
        foreach (var probes in steps)
            yield return probes;
    }

    private static IEnumerable<Probes> Choose(
        Leg leg, Method method, string reason, Func<Leg, IEnumerable<Probes>> steps)
    {
        if (!leg.IsTrial)
        {
            leg.Context.MethodName = method.Name;
            leg.Context.Note($"auto chose {method.Name}: {reason}.");
        }
        return steps(leg);
    }

    private static string Accuracy(Leg leg) =>
        leg.Noise.IsExact ? "the objective is exact" : "the objective is nearly exact";

    private static long Gradients(Leg leg) => leg.Remaining / (leg.Domain.AffineDimension + 2);

    /// <summary>What would speak against a bundle even with no noise.</summary>
    private static string? Obstacle(Leg leg) => leg.Domain.AffineDimension switch
    {
        > MostForBundle => "has too many variables to keep gradients",
        > MostWithoutProjection when !leg.Domain.HasCheapProjection =>
            "the set is large and known by linear minimisation alone",
        _ when Gradients(leg) < FewestGradients => "the budget allows too few whole gradients",
        _ => null,
    };
}
