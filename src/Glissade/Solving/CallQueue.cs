namespace Glissade.Solving;

/// <summary>
/// The probes that have been asked for and not yet read, in a run that keeps <see cref="Width"/> calls out at a time.
/// Several may be under way at once, and each keeps its points until it has been answered.
/// </summary>
internal sealed class CallQueue(SolverContext context, int width)
{
    // About so many probes are under way at once, however wide the run: each costs a fit or a step.
    private const int MostUnderWay = 16;

    private readonly Dictionary<Probes, Request> requests = [];
    private readonly List<Request> unsent = [];

    public int Width { get; set; } = width;

    /// <summary>The fewest calls worth asking for together.</summary>
    public int Share => (Width - 1) / MostUnderWay + 1;

    /// <summary>The calls, out or waiting, for which budget has been set aside.</summary>
    public long Pending { get; private set; }

    /// <summary>The most calls in any probes so far.</summary>
    public int Largest { get; private set; }

    /// <summary>The most calls that may be asked for between two looks at the budget.</summary>
    public int Lookahead => Width + 2 * Largest;

    /// <summary>Whether a worker would be idle, and the budget could pay for it.</summary>
    public bool HasRoom => Pending < Width && context.Remaining > 0 && unsent.TrueForAll(each => each.IsPaidFor);

    /// <summary>Whether the probes have been posted, and not yet released.</summary>
    public bool Holds(Probes probes) => requests.ContainsKey(probes);

    public bool IsAnswered(Probes probes) => !requests.TryGetValue(probes, out var request) || request.Missing == 0;

    /// <summary>Asks for calls without waiting for them. Urgent ones go ahead of all others.</summary>
    public void Post(Probes probes, bool isUrgent)
    {
        if (probes.Count == 0)
            return;
        probes.Values.Fill(double.NaN);
        probes.OutputCount = context.OutputCount;
        var request = requests[probes] = new Request(probes);
        unsent.Insert(isUrgent ? 0 : unsent.Count, request);
        Largest = Math.Max(Largest, probes.Count);
        TryPay(request);
    }

    /// <summary>Asks for calls that nobody waits for, if the budget allows.</summary>
    public void PostAndForget(Probes probes, Action? whenAnswered = null)
    {
        if (probes.Count == 0 || probes.Count > context.Remaining)
            return;
        Post(probes, isUrgent: false);
        requests[probes].WhenAnswered = whenAnswered;
        requests.Remove(probes);
    }

    /// <summary>Withdraws any of the calls that have not been sent. The others still reach the archive.</summary>
    public void Release(Probes probes)
    {
        if (!requests.Remove(probes, out var request) || !unsent.Remove(request))
            return;
        Pending -= request.IsPaidFor ? probes.Count - request.Sent : 0;
        Settle(request, probes.Count - request.Sent);
    }

    /// <summary>The next call to make, if there is one. Probes are begun only if the budget pays for all.</summary>
    public QueuedCall? Send()
    {
        if (unsent.Find(TryPay) is not { } request)
            return null;
        if (++request.Sent == request.Probes.Count)
            unsent.Remove(request);
        return new(request, request.Sent - 1);
    }

    /// <summary>Takes the result of a call that has been charged to the run.</summary>
    public void Receive(QueuedCall call, double value, ReadOnlySpan<double> outputs)
    {
        call.Probes.Fill(call.Index, value, outputs);
        Pending--;
        Settle(call.Request, calls: 1);
    }

    /// <summary>Waits until no call is out.</summary>
    public IEnumerable<Probes> Drain()
    {
        while (Pending > 0)
            yield return Probes.Wait;
    }

    private bool TryPay(Request request)
    {
        if (!request.IsPaidFor && request.Probes.Count <= context.Remaining)
            (request.IsPaidFor, Pending) = (true, Pending + request.Probes.Count);
        return request.IsPaidFor;
    }

    private void Settle(Request request, int calls)
    {
        if ((request.Missing -= calls) > 0)
            return;
        context.Archive.Add(request.Probes);
        request.WhenAnswered?.Invoke();
    }

    /// <summary>Some probes, and how far their calls have got.</summary>
    internal sealed class Request(Probes probes)
    {
        public Probes Probes => probes;

        public bool IsPaidFor { get; set; }

        public Action? WhenAnswered { get; set; }

        public int Sent { get; set; }

        public int Missing { get; set; } = probes.Count;
    }
}

/// <summary>One call of some probes in a <see cref="CallQueue"/>.</summary>
internal readonly record struct QueuedCall(CallQueue.Request Request, int Index)
{
    public Probes Probes => Request.Probes;
}
