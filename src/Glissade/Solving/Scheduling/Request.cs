namespace Glissade.Solving.Scheduling;

/// <summary>Some probes that have been asked for, and how far their calls have got.</summary>
internal sealed class Request(Probes probes)
{
    public Probes Probes => probes;

    /// <summary>The calls to be made, which leave out any whose outcome is known.</summary>
    public List<ScheduledCall> Calls { get; } = new(probes.Count);

    /// <summary>Whether budget has been set aside for all of them.</summary>
    public bool IsPaidFor { get; set; }

    public int Sent { get; set; }

    public int Unsent => Calls.Count - Sent;

    /// <summary>The calls that are unsent or out.</summary>
    public int Missing { get; set; }
}

/// <summary>One call of a <see cref="Scheduling.Request"/>.</summary>
/// <param name="request">Who asked.</param>
/// <param name="index">Its place among those probes.</param>
/// <param name="snapped">Where it is made, if that is not where it was asked for.</param>
internal sealed class ScheduledCall(Request request, int index, double[]? snapped)
{
    public Request Request => request;

    public int Index => index;

    public int Seed => Scenario ?? request.Probes.Seed(index);

    /// <summary>The seed that it has in place of the one that was asked for, if any.</summary>
    public int? Scenario { get; init; }

    public Placement Placement => snapped is null ? request.Probes.Placement : Placement.Inside;

    public bool MayGrazeBounds => snapped is not null || request.Probes.MayGrazeBounds;

    /// <summary>Identifies its point, if outcomes there are remembered.</summary>
    public ulong? Key { get; init; }

    /// <summary>A call at the same point that was asked for while this one was out, and takes its outcome.</summary>
    public ScheduledCall? Follower { get; set; }

    public bool IsMade { get; set; }

    public void WritePoint(Span<double> point)
    {
        if (snapped is null)
            request.Probes.WritePoint(index, point);
        else
            snapped.CopyTo(point);
    }

    public Call ToCall(int dimension) =>
        request.Probes.CallAt(index, snapped ?? request.Probes.Point(index, dimension), Seed);
}
