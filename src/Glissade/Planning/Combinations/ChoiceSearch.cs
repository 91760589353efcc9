using Glissade.Failures;
using Glissade.Methods.GlobalModel;
using Glissade.Planning.Restarts;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Planning.Combinations;

/// <summary>
/// Searches a set with choices. A <see cref="GlobalSearch"/> shares what it learns between the options. In turn with
/// it, descents of the local method tune the numbers of one combination: of the best, or of the most promising one that
/// has not had its trial.
/// </summary>
internal abstract class ChoiceSearch
{
    // Descents begin after so many calls for each variable that the model sees. Its turns take the second number.
    private const double FirstCalls = 10, TurnCalls = 3;

    // Nothing may be left to call, as so many turns in a row that need no call show.
    private const int MostIdleTurns = 20;

    private readonly Dictionary<ulong, int> descentsOf = [];
    private readonly HashSet<ulong> tried;
    private readonly Leg first;
    private double[] held;

    protected ChoiceSearch(Leg first, Method method)
    {
        (this.first, held, Context, Method) = (first, first.Start, first.Context, method);
        (Global, Descents) = (new(first), new(first, Searcher));
        tried = [.. Context.Ledger.Calls.Select(call => Choices.Hash(call.Point))];
    }

    /// <summary>How many combinations have been called.</summary>
    public int Tried => tried.Count;

    /// <summary>How many have had their numbers tuned.</summary>
    public int Tuned => descentsOf.Count;

    /// <summary>The search of the best combination that ends a noisy run.</summary>
    public Multistart? Last { get; protected set; }

    public virtual bool HasConverged => false;

    protected SolverContext Context { get; }

    protected Method Method { get; }

    protected GlobalSearch Global { get; }

    protected Descents Descents { get; }

    protected Choices Choices => Context.Domain.Choices;

    /// <summary>That of the numbers.</summary>
    protected int Dimension => Context.Domain.AffineDimension;

    protected bool IsEarly => Context.Evaluations < FirstCalls * Global.Variables;

    /// <summary>Whether the rest of the budget goes to the best combination first.</summary>
    protected abstract bool IsLate { get; }

    protected abstract bool IsDone { get; }

    protected int FewestDescents => Tuned < Choices.Combinations ? 0 : descentsOf.Values.Min();

    public static ChoiceSearch For(Leg first, Method method) =>
        first.Noise.IsExact ? new ExactChoiceSearch(first, method) : new NoisyChoiceSearch(first, method);

    public IEnumerable<Probes> Steps()
    {
        var seen = Context.Ledger.Count;
        Hold(first.Start);
        foreach (var probes in Global.Call(FirstDesign.Of(first, Tried)).Concat(Turns()))
        {
            yield return probes;
            // The run may have been closed meanwhile, with the answer's combination held, and then resumed.
            Context.Domain.Hold(held);
            tried.UnionWith(Context.Ledger.Since(seen).Select(call => Choices.Hash(call.Point)));
            seen = Context.Ledger.Count;
        }
        Hold(Context.Noise.IsExact ? Context.Incumbent.Point : Context.Answer);
    }

    /// <summary>The next steps, and the account that they are charged to, if any.</summary>
    protected abstract (Account? Account, IEnumerable<Probes> Steps) Turn();

    /// <summary>Whether the run has clearly gained since its best call had some rank.</summary>
    protected bool HasGainedOn(Rank rank) =>
        Context.Noise.IsExact && Descents.Best.Beats(rank, NegligibleShare.ToPlans * Descents.Gain);

    protected IEnumerable<Probes> Model()
    {
        var (end, wasLate) = (Context.Evaluations + Math.Max(TurnCalls * Global.Variables, Context.Width ?? 1), IsLate);
        return Global.While(() => Context.Evaluations < end && IsLate == wasLate);
    }

    /// <summary>Each combination may fail in places of its own.</summary>
    protected IEnumerable<Probes> Searcher(Leg leg) => leg.Through(new FailureHandler(Context).Watch, Method.Steps);

    /// <summary>Before a descent in the combination of a point.</summary>
    protected void Begin(double[] point)
    {
        Hold(point);
        descentsOf[Choices.Hash(point)] = DescentsOf(point) + 1;
    }

    protected int DescentsOf(double[] point) => descentsOf.GetValueOrDefault(Choices.Hash(point));

    protected void Hold(double[] combination)
    {
        Context.Domain.Hold(held = [.. combination]);
        Context.Region.Reset();
    }

    private IEnumerable<Probes> Turns()
    {
        for (var idle = 0; idle < MostIdleTurns && !IsDone;)
        {
            var (began, before) = (Context.Evaluations, Descents.Best);
            var (account, steps) = Turn();
            foreach (var probes in steps)
                yield return probes;
            account?.Enter((Context.Evaluations - began) / (double)Global.Variables, HasGainedOn(before) ? 1 : 0);
            idle = Context.Evaluations > began ? 0 : idle + 1;
        }
    }
}
