using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>
/// The calls of a <see cref="CallQueue"/> that are out, as the one batch that the driver sees. A call keeps its slot
/// until it is answered, and the next in the queue then takes it.
/// </summary>
internal sealed class Window(SolverContext context, CallQueue queue, Batch batch) : Probes
{
    private readonly List<QueuedCall?> slots = [];
    private int occupied;

    /// <summary>The queue archives whole probes instead.</summary>
    public override int ArchivedCount => 0;

    public override bool IsVacant(int index) => slots[index] is null;

    public override Probes Source(int index) => slots[index]!.Value.Probes;

    public override void WritePoint(int index, Span<double> point) =>
        Source(index).WritePoint(slots[index]!.Value.Index, point);

    public override int Seed(int index) => Source(index).Seed(slots[index]!.Value.Index);

    /// <summary>Passes on the window for as long as the probes at hand lack a value.</summary>
    public IEnumerable<Probes> Over(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            if (!queue.Holds(probes))
                queue.Post(probes, isUrgent: true);
            for (var mustWait = probes.Count == 0; mustWait || !queue.IsAnswered(probes); mustWait = false)
            {
                Refill();
                yield return occupied > 0 ? this : OutOfBudget;
                Collect();
            }
            queue.Release(probes);
        }
    }

    private void Refill()
    {
        // A run may be resumed with less budget than the queue had set aside.
        var most = Math.Min(queue.Width, context.Budget - context.Evaluations);
        for (var slot = 0; occupied < most; slot++)
        {
            if (slot == slots.Count)
                slots.Add(null);
            if (slots[slot] is not null)
                continue;
            if ((slots[slot] = queue.Send()) is null)
                break;
            occupied++;
        }
        Count = slots.Count;
    }

    private void Collect()
    {
        for (var slot = 0; slot < slots.Count; slot++)
        {
            if (slots[slot] is not { } call || batch.IsOpen(slot))
                continue;
            queue.Receive(call, Values[slot], Outputs(slot));
            (slots[slot], occupied) = (null, occupied - 1);
        }
    }
}
