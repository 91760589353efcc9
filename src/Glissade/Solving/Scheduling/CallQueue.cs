using System.Diagnostics;

namespace Glissade.Solving.Scheduling;

/// <summary>
/// The calls that have been asked for and not yet answered. It snaps each into the set, recalls what is known, keeps
/// the budget, and writes the answers to the ledger.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="isFinal">Whether its calls are those that were set aside for the end.</param>
internal sealed class CallQueue(SolverContext context, bool isFinal)
{
    private readonly List<Request> unsent = [];
    private readonly Dictionary<ulong, ScheduledCall> outAt = [];
    private readonly double[] point = new double[context.Domain.Dimension];
    private long posts;

    public Outcomes Outcomes { get; } = isFinal ? context.Scheduler.Outcomes : new(context);

    /// <summary>The calls, out or waiting, for which budget has been set aside.</summary>
    public long Pending { get; private set; }

    /// <summary>The most calls in any probes so far.</summary>
    public int Largest { get; private set; }

    /// <summary>Whether the budget could pay for more.</summary>
    public bool IsSolvent => Affordable > 0 && unsent.TrueForAll(request => request.IsPaidFor);

    private long Affordable => isFinal ? context.Budget - context.Evaluations - Pending : context.Remaining;

    /// <summary>Asks for calls without waiting for them. Urgent ones go ahead of all others.</summary>
    public Request Post(Probes probes, bool isUrgent)
    {
        var request = new Request(probes);
        if (probes.Count == 0)
            return request;
        probes.Values.Fill(double.NaN);
        probes.OutputCount = context.OutputCount;
        // While values only seem exact, every call has a scenario of its own, so that a rare event can show itself.
        var scenarios = context.Stream(RandomStream.Scenarios)[posts++];
        var isFresh = context.Noise is { IsExact: true, IsDeclared: false } && !probes.IsRepeat;
        for (var i = 0; i < probes.Count; i++)
        {
            context.Domain.Checkpoint?.Invoke();
            probes.WritePoint(i, point);
            var isMoved = context.Guard.Admit(point, probes.Placement);
            var call = new ScheduledCall(request, i, isMoved ? [.. point] : null)
            {
                Key = Outcomes.KeyOf(point),
                Scenario = isFresh ? scenarios[probes.IsStencil ? 0 : i].Seed : null,
            };
            if (!TryRecall(call))
                request.Calls.Add(call);
        }
        (request.Missing, Largest) = (request.Calls.Count, Math.Max(Largest, probes.Count));
        if (request.Missing > 0)
            unsent.Insert(isUrgent ? 0 : unsent.Count, request);
        TryPay(request);
        return request;
    }

    /// <summary>Withdraws any of the calls that have not been sent. The others still reach the ledger.</summary>
    public void Withdraw(Request request)
    {
        if (!unsent.Remove(request))
            return;
        Pending -= request.IsPaidFor ? request.Unsent : 0;
        Settle(request, request.Unsent);
    }

    /// <summary>The next call to make, if there is one. Probes are begun only if the budget pays for all.</summary>
    public ScheduledCall? Send()
    {
        while (unsent.Find(TryPay) is { } request)
        {
            var call = request.Calls[request.Sent++];
            if (request.Unsent == 0)
                unsent.Remove(request);
            if (TryRecall(call))
                Settle(request, calls: 1);
            else if (!TryFollow(call))
                return call;
            Pending--;
        }
        return null;
    }

    /// <summary>Takes in a call that has been answered, and charged to the run.</summary>
    public void Receive(ScheduledCall call)
    {
        var (probes, index) = (call.Request.Probes, call.Index);
        Pending--;
        Debug.Assert(Pending >= 0 && context.Evaluations <= context.Budget, "Every call was paid for.");
        Outcomes.Remember(call.Key, probes.Values[index], probes.Outputs(index));
        if (call.Key is { } key && outAt.GetValueOrDefault(key) == call)
            outAt.Remove(key);
        for (var follower = call.Follower; follower is not null; follower = follower.Follower)
        {
            follower.Request.Probes.Fill(follower.Index, probes, index);
            Settle(follower.Request, calls: 1);
        }
        Settle(call.Request, calls: 1);
    }

    private bool TryRecall(ScheduledCall call)
    {
        if (call.Request.Probes.IsRepeat || Outcomes.Recall(call.Key) is not var (value, outputs))
            return false;
        call.Request.Probes.Fill(call.Index, value, outputs);
        return true;
    }

    private bool TryFollow(ScheduledCall call)
    {
        if (call.Key is not { } key || call.Request.Probes.IsRepeat || !context.Noise.IsExact
            || outAt.TryAdd(key, call))
            return false;
        (call.Follower, outAt[key].Follower) = (outAt[key].Follower, call);
        return true;
    }

    private bool TryPay(Request request)
    {
        if (!request.IsPaidFor && request.Calls.Count <= Affordable)
            (request.IsPaidFor, Pending) = (true, Pending + request.Calls.Count);
        return request.IsPaidFor;
    }

    /// <summary>Whole probes are recorded at once, so the ledger's order does not follow that of the answers.</summary>
    private void Settle(Request request, int calls)
    {
        // Calls that measure a noisy answer must have no say in a later one.
        if ((request.Missing -= calls) > 0 || (isFinal && !context.Noise.IsExact))
            return;
        // The slopes of noisy limits are read off the ledger, so it then needs whole stencils.
        var keepsAll = request.Probes.IsStencil && context.Noise.IsNoisy && context.Ledger.HasViolation;
        var recorded = keepsAll ? request.Probes.Count : request.Probes.RecordedCount;
        foreach (var call in request.Calls)
        {
            if (call is { IsMade: true, Placement: Placement.Inside } && call.Index < recorded)
                context.Ledger.Add(call.ToCall(point.Length));
        }
    }
}
