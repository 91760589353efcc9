using Glissade.Methods.LocalModel;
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
    // fewer than so many gradients, when every call has noise of its own, beside a limit, or where no bounds give the
    // variables' scales, which it learns.
    private const int FewVariables = 12;
    private const int MostForModel = 30, AmpleGradients = 15;

    // Beyond this, slopes within shared scenarios do better than a model of them.
    private const int MostForSeededModel = 15;

    // Noise below this share of the first changes in value is ignored until the gains come down to it. The search then
    // goes on at this share of the first scale.
    private const double NearlyExact = 0.03, LaterScale = 0.2;

    // The same for a fit, whose whole loss is there to be gained, and whose residuals stay straight over wider steps.
    private const double NearlyExactFit = 0.1, LaterFitScale = 0.6;

    // Past these sizes the bundle's own work for each call runs to milliseconds.
    private const int MostForBundle = 1000, MostWithoutProjection = 30;

    // With fewer gradients than this, a bundle has hardly begun.
    private const int FewestGradients = 6;

    /// <inheritdoc/>
    public override string Name => "auto";

    internal override bool ModelsResiduals => true;

    internal override IEnumerable<Probes> Steps(Leg leg) => leg.Noise.IsExact ? Descend(leg) : UnderNoise(leg);

    internal override IEnumerable<Probes> Certify(Leg leg) =>
        leg.Domain.IsPlain && !leg.Context.Ledger.HasViolation && WhyNotBundle(leg) is null ? Bundle.Search(leg) : [];

    private static IEnumerable<Probes> Descend(Leg leg)
    {
        var n = leg.Domain.AffineDimension;
        var needsModel = Gradients(leg) < AmpleGradients || !Bundle.Suits(leg)
            || PrefersModel(leg) || leg.Domain.IsTruncated;
        if (n <= FewVariables || (n <= MostForModel && needsModel) || IsFit(leg))
            return ModelThenBundle(leg);
        return WhyNotBundle(leg) is { } reason ? AdaptiveThenBundle(leg, reason) : BundleThenModel(leg);
    }

    /// <summary>A model follows a limit in a fraction of the calls that multipliers take.</summary>
    private static IEnumerable<Probes> BundleThenModel(Leg leg)
    {
        bool HandsOver() => leg.Domain.AffineDimension <= MostForModel && PrefersModel(leg);
        var reason = $"{Accuracy(leg)}, and the budget allows enough gradients";
        foreach (var probes in Choose(leg, new Bundle(), reason, Bundle.Search).TakeWhile(_ => !HandsOver()))
            yield return probes;
        foreach (var probes in HandsOver() ? ModelThenBundle(leg.Continued()) : [])
            yield return probes;
    }

    private static IEnumerable<Probes> ModelThenBundle(Leg leg)
    {
        bool MayHandOver(InterpolationSearch from) =>
            from.Value < leg.ValueToBeat && WhyNotBundle(leg) is null && Bundle.Suits(leg);
        var search = new InterpolationSearch(leg, wantsKinks: IsFit(leg) ? null : MayHandOver);
        var steps = Choose(leg, new TrustRegion(), $"{Accuracy(leg)} and {Suiting(leg)}", _ => search.Steps());
        foreach (var probes in steps.TakeWhile(_ => !search.HasFoundKink))
            yield return probes;
        const string Reason = "progress stayed slow in a small region, as it does along a kink";
        var isUnproven = leg.CanClaimOptimum && !leg.Optimum.Holds && leg.Context.Incumbent.Rank.IsFeasible;
        var rest = search.HasFoundKink || (isUnproven && !search.SeemsSmooth && MayHandOver(search))
            ? Choose(leg.Continued(), new Bundle(), Reason, Bundle.Search)
            : TrustRegion.Finish(leg);
        foreach (var probes in rest)
            yield return probes;
    }

    /// <summary>A raised budget may allow a bundle after all.</summary>
    private static IEnumerable<Probes> AdaptiveThenBundle(Leg leg, string reason)
    {
        var steps = Choose(leg, new Adaptive(), $"{Accuracy(leg)}, but {reason}", new Adaptive().Steps);
        foreach (var probes in steps.TakeWhile(_ => WhyNotBundle(leg) is not null))
            yield return probes;
        foreach (var probes in WhyNotBundle(leg) is null ? Descend(leg.FromAnswer()) : [])
            yield return probes;
    }

    private static IEnumerable<Probes> UnderNoise(Leg leg)
    {
        var (n, replication) = (leg.Domain.AffineDimension, new Replication(leg.Context));
        var suitsModel = IsFit(leg) || n <= (leg.Noise.Kind == Noise.Seeded ? MostForSeededModel : MostForModel);
        var mayBundle = leg.IsFirst && WhyNotBundle(leg) is null;
        foreach (var probes in n > FewVariables && mayBundle ? replication.ConfirmFaint() : [])
            yield return probes;

        // Until the gains come down to the noise, the methods for exact values make better use of calls.
        var isFaint = suitsModel
            ? leg.IsFirst && (replication.IsBelow(NearlyExact) || IsFarFromNoise(leg))
            : mayBundle && Bundle.Suits(leg);
        int? scenario = leg.Noise.Kind == Noise.Seeded ? leg.Context.Ledger.Find(leg.Start)?.Seed ?? 0 : null;
        foreach (var probes in isFaint ? Descend(leg with { Scenario = scenario }) : [])
            yield return probes;
        if (isFaint && !suitsModel)
            yield break;

        (Method method, var why) =
            suitsModel ? ((Method)new TrustRegion(), Suiting(leg)) : (new Adaptive(), "has many variables");
        var rest = isFaint ? leg.Continued().Scaled(IsFit(leg) ? LaterFitScale : LaterScale) : leg;
        foreach (var probes in Choose(rest, method, $"the objective is noisy and {why}", method.Steps))
            yield return probes;
    }

    private static IEnumerable<Probes> Choose(Leg leg, Method method, string reason, Searcher searcher)
    {
        if (!leg.IsTrial)
        {
            leg.Context.MethodName = method.Name;
            leg.Context.Note($"auto chose {method.Name}: {reason}.");
        }
        return searcher(leg);
    }

    /// <summary>Planes help neither along a limit or a rule, nor where the objective is not convex.</summary>
    private static bool PrefersModel(Leg leg) =>
        leg.Context.Ledger.HasViolation || leg.Domain.Rules is not null || leg.Bound.IsRefuted || leg.IsTrial;

    private static bool IsFit(Leg leg) => leg.Fit is not null;

    private static bool IsFarFromNoise(Leg leg) => IsFit(leg) && leg.Noise.Level < NearlyExactFit * leg.StartValue;

    private static string Accuracy(Leg leg) =>
        leg.Noise.IsExact ? "the objective is exact" : "the objective is nearly exact";

    private static string Suiting(Leg leg) => IsFit(leg) ? "has residuals to model"
        : leg.Noise.IsExact && leg.Domain.AffineDimension > FewVariables ? "has few enough variables for a model"
        : "has few variables";

    private static long Gradients(Leg leg) => leg.Remaining / (leg.Domain.AffineDimension + 2);

    /// <summary>What would speak against a bundle even with no noise.</summary>
    private static string? WhyNotBundle(Leg leg) => leg.Domain.AffineDimension switch
    {
        > MostForBundle => "has too many variables to keep gradients",
        > MostWithoutProjection when !leg.Domain.HasCheapProjection =>
            "the set is large and known by linear minimisation alone",
        _ when Gradients(leg) < FewestGradients => "the budget allows too few whole gradients",
        _ => null,
    };
}
