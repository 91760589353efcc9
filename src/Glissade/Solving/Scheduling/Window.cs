namespace Glissade.Solving.Scheduling;

/// <summary>
/// The calls of a <see cref="CallQueue"/> that are out, as the one batch that the driver sees. A call keeps its slot
/// until it is answered, and the next in the queue then takes it.
/// </summary>
internal sealed class Window(CallQueue queue) : Probes
{
    private readonly List<ScheduledCall?> slots = [];

    public int Occupied { get; private set; }

    public override bool IsVacant(int index) => slots[index] is null;

    public override Placement PlacementOf(int index) => slots[index]!.Placement;

    public override bool MayGrazeBoundsAt(int index) => slots[index]!.MayGrazeBounds;

    public override void WritePoint(int index, Span<double> point) => slots[index]!.WritePoint(point);

    public override int Seed(int index) => slots[index]!.Seed;

    public override void OnAnswered(int index)
    {
        var call = slots[index]!;
        call.Request.Probes.Fill(call.Index, this, index);
        call.IsMade = true;
    }

    /// <summary>Sends calls until so many are out, or none is left.</summary>
    public void Refill(long most)
    {
        for (var slot = 0; Occupied < most; slot++)
        {
            if (slot == slots.Count)
                slots.Add(null);
            if (slots[slot] is not null)
                continue;
            if ((slots[slot] = queue.Send()) is null)
                break;
            Occupied++;
        }
        while (slots is [.., null])
            slots.RemoveAt(slots.Count - 1);
        Count = slots.Count;
    }

    /// <summary>Hands the answered calls back to the queue, in the order of their slots.</summary>
    public void Collect()
    {
        for (var slot = 0; slot < slots.Count; slot++)
        {
            if (slots[slot] is not { IsMade: true } call)
                continue;
            (slots[slot], Occupied) = (null, Occupied - 1);
            queue.Receive(call);
        }
    }
}
