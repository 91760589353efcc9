namespace Glissade.Solving.Scheduling;

/// <summary>
/// The only way to a call. It runs the search and, while that waits and a worker would be idle, further steps beside
/// it. All are iterators on one thread, so they can share a model: it changes only where they yield.
/// </summary>
internal sealed class Scheduler
{
    // About so many steps are under way at once, however wide the run: each costs a fit.
    private const int MostUnderWay = 16;

    private readonly SolverContext context;
    private readonly CallQueue queue;
    private readonly Window window;
    private readonly List<Func<IEnumerable<Probes>>> offers = [];
    private readonly List<SideStep> underWay = [];

    /// <param name="context">The run.</param>
    /// <param name="width">The calls to keep out at a time. If null, all of one batch.</param>
    /// <param name="isFinal">As for <see cref="CallQueue"/>.</param>
    public Scheduler(SolverContext context, int? width, bool isFinal = false)
    {
        (this.context, Width, queue) = (context, width, new(context, isFinal));
        window = new(queue);
    }

    public int? Width { get; set; }

    public bool IsWide => Width is not null;

    /// <summary>The fewest calls worth asking for together.</summary>
    public int Share => (Width - 1) / MostUnderWay + 1 ?? 1;

    /// <inheritdoc cref="CallQueue.Pending"/>
    public long Pending => queue.Pending;

    /// <inheritdoc cref="CallQueue.Largest"/>
    public int Largest => queue.Largest;

    /// <summary>The most calls that further steps may ask for before the search next sees the budget.</summary>
    public int Lookahead => Width + 2 * Largest ?? 0;

    public Outcomes Outcomes => queue.Outcomes;

    /// <summary>Turns a search into the batches that the driver hands out.</summary>
    public IEnumerable<Probes> Run(IEnumerable<Probes> search)
    {
        foreach (var probes in search)
        {
            if (probes.IsDirect)
            {
                yield return probes;
                continue;
            }
            var request = queue.Post(probes, isUrgent: true);
            for (var mustWait = probes.Count == 0; mustWait || request.Missing > 0; mustWait = false)
            {
                BeginFurtherSteps();
                var pending = Pending;
                // A run may be resumed with less budget than the queue had set aside.
                window.Refill(Math.Min(Width ?? long.MaxValue, context.Budget - context.Evaluations));
                if (window.Occupied > 0)
                    yield return window;
                else if (Pending == pending && (request.Missing > 0 || mustWait))
                    yield return Probes.OutOfBudget;
                window.Collect();
                while (underWay.Find(step => step.Request!.Missing == 0) is { } answered)
                    Resume(answered);
            }
        }
    }

    /// <summary>Passes on some steps, and until they end has further ones to give to idle workers.</summary>
    /// <param name="steps">They go first.</param>
    /// <param name="further">Is begun whenever a worker would be idle. It may yield nothing.</param>
    public IEnumerable<Probes> Overlap(IEnumerable<Probes> steps, Func<IEnumerable<Probes>> further)
    {
        offers.Add(further);
        try
        {
            foreach (var probes in steps)
                yield return probes;
        }
        finally
        {
            offers.Remove(further);
            underWay.FindAll(step => ReferenceEquals(step.Offer, further)).ForEach(End);
        }
    }

    /// <summary>Steps that nobody has to wait for. A wide run takes them beside the search.</summary>
    public IEnumerable<Probes> Aside(IEnumerable<Probes> steps)
    {
        if (!IsWide)
            return steps;
        Begin(new(steps.GetEnumerator(), offer: null));
        return [];
    }

    /// <summary>Waits until no call is out.</summary>
    public IEnumerable<Probes> Drain()
    {
        while (Pending > 0)
            yield return Probes.Wait;
        underWay.ToList().ForEach(End);
    }

    private void BeginFurtherSteps()
    {
        // A step that needs no call may be followed by one that does, but not for ever.
        for (var idle = 0; idle < MostUnderWay && Pending < Width && queue.IsSolvent && offers is [.., var offer];)
        {
            var before = Pending;
            Begin(new(offer().GetEnumerator(), offer));
            idle += Pending > before ? 0 : 1;
        }
    }

    private void Begin(SideStep step)
    {
        underWay.Add(step);
        Resume(step);
    }

    private void Resume(SideStep step)
    {
        while (step.Steps.MoveNext() && step.Steps.Current.Count > 0)
        {
            if ((step.Request = queue.Post(step.Steps.Current, isUrgent: false)).Missing > 0)
                return;
        }
        End(step);
    }

    private void End(SideStep step)
    {
        underWay.Remove(step);
        if (step.Request is { } request)
            queue.Withdraw(request);
        step.Steps.Dispose();
    }

    /// <summary>Steps that go on beside the search, and the calls that they wait for.</summary>
    private sealed class SideStep(IEnumerator<Probes> steps, Func<IEnumerable<Probes>>? offer)
    {
        public IEnumerator<Probes> Steps => steps;

        public Func<IEnumerable<Probes>>? Offer => offer;

        public Request? Request { get; set; }
    }
}
