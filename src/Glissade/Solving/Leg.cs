using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving.Scheduling;

namespace Glissade.Solving;

/// <summary>Stands between a searcher and the scheduler. It may change calls and values, and add calls.</summary>
internal delegate IEnumerable<Probes> Adapter(IEnumerable<Probes> steps);

/// <summary>One local descent. It yields probes, is resumed with their values, and reports to its leg.</summary>
internal delegate IEnumerable<Probes> Searcher(Leg leg);

/// <summary>One searcher's part of a run: all that it is told, and where it reports.</summary>
/// <param name="Context">The run.</param>
/// <param name="Start">A point of the set.</param>
/// <param name="StartValue">The objective there: exact if the objective is, and otherwise a guess.</param>
/// <param name="Scale">For each variable, the share of its range in which to look at first.</param>
/// <param name="Random">The leg's own stream.</param>
internal sealed record Leg(SolverContext Context, double[] Start, double StartValue, double[] Scale, RandomKey Random)
{
    // A region that is held open by whole numbers may go on proposing known points. So many in a row show that.
    private const int MostIdleBatches = 30;

    /// <summary>The count of the run's calls at which the leg is cut off.</summary>
    public long End { get; init; } = long.MaxValue;

    /// <summary>What is negligible is a share of the gain from this value.</summary>
    public double ReferenceValue { get; init; } = Context.StartValue;

    /// <summary>Whether nothing has been searched before it.</summary>
    public bool IsFirst { get; init; }

    /// <summary>The best answer from elsewhere, if this leg is only a trial of another start.</summary>
    public Rank? BestElsewhere { get; init; }

    /// <summary>A point whose whole variables every call keeps, if any.</summary>
    public double[]? Held { get; init; }

    /// <summary>The seed of every call, if a search is to take one scenario for the objective.</summary>
    public int? Scenario { get; init; }

    /// <summary>What rare losses add to the mean at a point. The values of probes include it.</summary>
    public Func<double[], double>? ExpectedLoss { get; init; }

    /// <summary>What stands for the value of a call, if the leg searches a blend of several objectives.</summary>
    public Func<double, ReadOnlySpan<double>, double>? Scalarization { get; init; }

    /// <summary>Null unless its searcher is to lower the loss of a fit's residuals.</summary>
    public FitCriterion? Fit => Scalarization is null ? Context.Criterion.Fit : null;

    public Report Report { get; init; } = new();

    public ConvexBound Bound { get; init; } = new();

    public LocalOptimum Optimum { get; init; } = new(Context);

    /// <summary>The count of the ledger's calls at which it began.</summary>
    public long Began { get; init; } = Context.Ledger.Count;

    /// <summary>
    /// Whether no whole neighbour has beaten its start, so that only other variables are left to settle.
    /// </summary>
    public bool AreNeighborsPolled { get; init; }

    /// <inheritdoc cref="LocalOptimum.Resolution"/>
    public double Resolution => Optimum.Resolution(this);

    public bool IsTrial => BestElsewhere is not null;

    /// <summary>The value that a trial has to beat; infinite if there is none.</summary>
    public double ValueToBeat => BestElsewhere?.FeasibleValue ?? double.PositiveInfinity;

    public Domain Domain => Context.Domain;

    public FeasibleRegion Region => Context.Region;

    public NoiseModel Noise => Context.Noise;

    public Scheduler Scheduler => Context.Scheduler;

    public long Remaining => Math.Min(Context.Remaining, End - Context.Evaluations);

    /// <summary>The diameter of the part of the set that the scale covers.</summary>
    public double Diameter => Domain.Diameter() * Vec.Norm(Scale) / Math.Sqrt(Scale.Length);

    /// <summary>How far the scale reaches in each variable. A set that fills little of its bounds has less.</summary>
    public double[] Extents =>
        Vec.Scaled([.. Scale.Select((share, i) => share * (Domain.Upper[i] - Domain.Lower[i]))], Domain.Fill);

    public bool CanClaimOptimum => !IsInner && Noise.IsExact && (Domain.Lattice is null || AreNeighborsPolled);

    // All the adapters that the leg's own steps pass through, for further steps to pass through too.
    private Adapter Adapters { get; init; } = steps => steps;

    // Whether its searcher is given other values than the objective's, so that its reports are not the run's.
    private bool IsInner { get; init; }

    /// <summary>A call of the ledger, with the value that its searcher would have been given.</summary>
    public Call Seen(Call call) => Scalarization is null && ExpectedLoss is null ? call : call with
    {
        Value = (Scalarization?.Invoke(call.Value, call.Outputs) ?? call.Value)
            + (ExpectedLoss?.Invoke(call.Point) ?? 0),
    };

    /// <summary>Ends an iteration. If the answer is a point that was called, the estimate is its value.</summary>
    public void Advance(ReadOnlySpan<double> answer, double estimate, bool isCalled = false)
    {
        Report.Advance(answer, estimate);
        if (Held is not null)
            Domain.Lattice!.Hold(Report.Answer, Held);
        if (IsInner)
            return;
        if (Context.Criterion.LimitCount > 0)
            Report.Answer.CopyTo(Context.Iterate);
        if (isCalled && Noise.IsExact)
            Context.Advance(Context.Incumbent.Point, Context.Incumbent.Value, isCalled);
        else if (!IsTrial)
            Context.Advance(Report.Answer, estimate, isCalled);
    }

    /// <summary>Says how much a searcher's model leaves to be gained on its answer, whose value is given.</summary>
    public void Predict(double value, double prospect)
    {
        Context.IsClaimInSight = true;
        if (CanClaimOptimum)
            Optimum.Test(this, prospect + Math.Abs(value - Context.Incumbent.Value));
    }

    /// <summary>Runs a searcher behind an adapter.</summary>
    public IEnumerable<Probes> Through(Adapter adapter, Searcher searcher) =>
        adapter(searcher(this with { Adapters = steps => Adapters(adapter(steps)) }));

    /// <inheritdoc cref="Scheduling.Scheduler.Overlap"/>
    public IEnumerable<Probes> Overlap(IEnumerable<Probes> steps, Func<IEnumerable<Probes>> further) =>
        Scheduler.IsWide ? Scheduler.Overlap(steps, () => Remaining > 0 ? Adapters(further()) : []) : steps;

    /// <summary>The same leg, for a searcher that is to be given other values than the objective's.</summary>
    public Leg Inner() => this with { IsInner = true, Report = new(), Bound = new(), BestElsewhere = null };

    /// <summary>A later leg from another point, with a stream of its own.</summary>
    public Leg From(ReadOnlySpan<double> start, double value) => this with
    {
        Start = [.. start],
        StartValue = double.IsFinite(value) ? value : StartValue,
        Random = Context.NextStream(),
        IsFirst = false,
        Began = Context.Ledger.Count,
    };

    /// <summary>A later leg from where this one's searcher has got.</summary>
    public Leg Continued() => Report.Iterations > 0 ? From(Report.Answer, Report.Estimate) : From(Start, StartValue);

    /// <summary>A later leg from the run's answer so far.</summary>
    public Leg FromAnswer() =>
        Noise.IsExact ? From(Context.Incumbent.Point, Context.Incumbent.Value) : From(Context.Answer, Context.Estimate);

    public Leg Scaled(double factor) => this with { Scale = Array.ConvertAll(Scale, share => factor * share) };

    /// <summary>The same leg, with at most so many more calls.</summary>
    public Leg Limited(long calls) => this with { End = Math.Min(End, Context.Evaluations + calls) };

    /// <summary>Passes on batches until one would go past the end.</summary>
    public IEnumerable<Probes> Within(IEnumerable<Probes> steps) =>
        steps.TakeWhile(probes => probes.Count <= End - Context.Evaluations);

    /// <summary>Passes on batches until their searcher asks for nothing but calls whose outcome is known.</summary>
    public IEnumerable<Probes> UntilIdle(IEnumerable<Probes> steps)
    {
        var (calls, idle) = (Context.Evaluations, 0);
        return steps.TakeWhile(_ =>
        {
            (calls, idle) = (Context.Evaluations, Context.Evaluations > calls ? 0 : idle + 1);
            return idle <= MostIdleBatches;
        });
    }
}
