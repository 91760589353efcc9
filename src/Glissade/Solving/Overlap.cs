namespace Glissade.Solving;

/// <summary>
/// Keeps workers busy while a method waits for its probes, with further steps beside its own. All are iterators on one
/// thread, so they can share a model: it changes only where they yield. The layers above see each set of probes once it
/// has been answered, and <see cref="Probes.Wait"/> in between.
/// </summary>
internal static class Overlap
{
    /// <param name="queue">Null in a run with one batch at a time, which takes no further steps.</param>
    /// <param name="main">The method. Its calls go first, and the others end with it.</param>
    /// <param name="further">Is begun whenever a worker would be idle. It may yield nothing.</param>
    public static IEnumerable<Probes> Of(
        CallQueue? queue, IEnumerable<Probes> main, Func<IEnumerable<Probes>> further) =>
        queue is null ? main : Interleave(queue, main.GetEnumerator(), further);

    /// <summary>What is left of a step's factor for a radius, which other steps have changed since it began.</summary>
    public static double Outstanding(double factor, double done) =>
        factor > 1 ? Math.Clamp(factor / done, 1, factor) : Math.Clamp(factor / done, factor, 1);

    private static IEnumerable<Probes> Interleave(
        CallQueue queue, IEnumerator<Probes> main, Func<IEnumerable<Probes>> further)
    {
        // The method comes last, so that it sees all that was answered together with its own probes.
        List<IEnumerator<Probes>> underWay = [main];
        try
        {
            for (Resume(main); underWay.Contains(main);)
            {
                if (underWay.Find(steps => queue.IsAnswered(steps.Current)) is { } answered)
                {
                    yield return answered.Current;
                    queue.Release(answered.Current);
                    Resume(answered);
                }
                else if (!queue.HasRoom || !Begin(further().GetEnumerator()))
                {
                    yield return Probes.Wait;
                }
            }
        }
        finally
        {
            foreach (var steps in underWay)
            {
                if (steps.Current is { } probes)
                    queue.Release(probes);
                steps.Dispose();
            }
        }

        bool Begin(IEnumerator<Probes> steps)
        {
            underWay.Insert(underWay.Count - 1, steps);
            return Resume(steps);
        }

        bool Resume(IEnumerator<Probes> steps)
        {
            var hasMore = steps.MoveNext();
            if (hasMore)
                queue.Post(steps.Current, isUrgent: steps == main);
            else
                underWay.Remove(steps);
            return hasMore;
        }
    }
}
