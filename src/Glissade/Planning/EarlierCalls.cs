using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// Puts the user's earlier calls into the ledger. The best of them is called again before it may lead the search or be
/// the answer, since a table may be rounded, or come from an objective that has changed.
/// </summary>
internal sealed class EarlierCalls
{
    // An exact objective has changed if a result is off by this share of the earlier ones' spread and of its own size.
    private const double ToleratedShare = 0.01;

    private readonly SolverContext context;
    private readonly List<Call> calls = [];
    private readonly Call? best;
    private double[]? lead;

    public EarlierCalls(SolverContext context)
    {
        this.context = context;
        var (outside, incomplete) = (0, 0);
        foreach (var (index, given) in context.Options.Earlier.Index())
        {
            var ((value, residuals), outputs) = (ResultOf(given), Checked(index, given));
            if (!double.IsFinite(value) || context.Criterion.Missing(outputs) is not null)
                incomplete++;
            else if (context.Domain.AcceptCall([.. given.X]) is not { } point || !MeetsRules(point))
                outside++;
            else // A call with no seed is in a scenario of its own.
                calls.Add(new(point, given.Seed ?? ~index, value, outputs)
                {
                    IsEarlier = true,
                    Residuals = residuals,
                    StandardError = CallWeights.Usable(given.StandardError),
                });
        }
        Count = new EarlierCount(calls.Count, outside, incomplete) + SelectedCalls.LeftOutOf(context.Options.Earlier);
        if (Count.Used + Count.Skipped > 0 && !context.Options.IsRestart)
            context.Note(Count.ToString());
        if (calls.Count == 0)
            return;
        calls.ForEach(call => context.Criterion.Calibrate(call.Outputs));
        best = calls.MinBy(context.Criterion.RankOf)!;
        if (context.Options.Start is null)
            context.Begin(best.Point, double.NaN);
        Record();
    }

    public EarlierCount Count { get; }

    /// <summary>Those that can be used.</summary>
    public IReadOnlyList<Call> Calls => calls;

    /// <summary>Moves the first leg to the best of them, if that has beaten the start afresh.</summary>
    public Leg Lead(Leg first) => lead is not null && context.Ledger.Find(lead) is { } call
        ? first with { Start = lead, StartValue = call.Value }
        : first;

    /// <summary>Follows a change of coordinates, after the ledger has.</summary>
    public void ScalePoints(double[] factors) => calls.ForEach(call => Vec.Multiply(call.Point, factors, call.Point));

    public IEnumerable<Probes> Verify()
    {
        if (best is not { } earlier || context.Remaining < 1 || (context.Options.IsRestart && context.Noise.IsNoisy))
            yield break;
        var start = context.Ledger.Find(context.Start);
        foreach (var probes in context.Noise.IsNoisy ? new Agreement(context, calls).Check() : [])
            yield return probes;
        if (context.Remaining < 1)
            yield break;
        var startRank = context.Criterion.RankOf(context.StartValue, context.StartOutputs);
        if (!earlier.Point.SequenceEqual(context.Start))
            yield return new Points(earlier.Point.Length) { IsRepeat = true }.Add(earlier.Point, start?.Seed ?? 0);
        if (context.Ledger.Find(earlier.Point) is not { IsEarlier: false } fresh)
            yield break;
        if (context.Noise.IsExact && Differs(earlier, fresh))
        {
            context.Note("The earlier calls were not used after all: the best of them now gives another result.");
            context.Ledger.Rewrite(call => call.IsEarlier ? null : call);
        }
        var outcomes = context.Scheduler.Outcomes;
        foreach (var call in context.Ledger.Calls.Where(call => call.IsEarlier))
        {
            if (outcomes.KeyOf(call.Point) is var key && outcomes.Recall(key) is null)
                outcomes.Remember(key, call.Value, call.Outputs);
        }
        var margin = context.Noise.IsExact ? 0 : Significance.Sure * context.Noise.Level;
        if (!context.Criterion.RankOf(fresh.Value + margin, fresh.Outputs).Beats(startRank))
            yield break;
        lead = fresh.Point;
        fresh.Point.CopyTo(context.Answer);
    }

    /// <summary>A table may have rounded a point on the edge of a rule, which is then moved back.</summary>
    private bool MeetsRules(double[] point)
    {
        double[] given = [.. point];
        return context.Region.TryMeetRules(point, holdsWhole: true)
            && Vec.Distance(given, point) <= Domain.SamePlace * context.Domain.Diameter();
    }

    private (double Value, double[]? Residuals) ResultOf(EarlierCall call)
    {
        if (call.Residuals is not { Count: > 0 })
            return (context.Values.FromUser(call.Value), null);
        var fit = context.Criterion.Fit ?? throw Numbers.Refusal(
            nameof(OptimizerOptions.Earlier), $"An earlier call has residuals, but the run is not a fit.");
        var residuals = fit.Read([.. call.Residuals]).Residuals;
        return (residuals is null ? double.NaN : context.Values.FromUser(fit.LossOf(residuals)), residuals);
    }

    private double[] Checked(int index, EarlierCall call)
    {
        const string Name = nameof(OptimizerOptions.Earlier);
        var (dimension, outputs) = (context.Domain.Dimension, context.OutputCount);
        if (call.X.Count != dimension)
            throw Numbers.Refusal(
                Name, $"Earlier call {index + 1} has {call.X.Count} variables, but must have {dimension}.");
        if (call.Outputs is not { Count: > 0 })
            return [.. Enumerable.Repeat(double.NaN, outputs)];
        return call.Outputs.Count == outputs
            ? [.. call.Outputs]
            : throw Numbers.Refusal(
                Name, $"Earlier call {index + 1} has {call.Outputs.Count} outputs, but must have {outputs}.");
    }

    private void Record()
    {
        double[]? last = null;
        var scale = InitialScale.AtStart(context);
        var near = Domain.SamePlace * context.Domain.Diameter() * Vec.Norm(scale) / Math.Sqrt(scale.Length);
        foreach (var call in calls)
        {
            var distance = last is null ? double.PositiveInfinity : Vec.Distance(last, call.Point);
            if (distance == 0 || distance > near || call.Point == best?.Point)
            {
                context.Ledger.Add(call);
                last = call.Point;
            }
        }
    }

    private bool Differs(Call earlier, Call fresh)
    {
        bool IsOff(Func<Call, double> result)
        {
            var spread = Statistics.Median(calls.Select(call => Math.Abs(result(call) - result(earlier))));
            var error = Math.Abs(result(fresh) - result(earlier));
            return error > ToleratedShare * Math.Max(spread, Math.Abs(result(earlier)));
        }

        return context.Criterion.Judged.Any(response => IsOff(response.Of));
    }
}
