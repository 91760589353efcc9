using System.Diagnostics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>
/// Hands out the driver's calls in an asynchronous run, each once, in batches that stay valid. The driver takes in one
/// answer before it is told the next, so the order of the journal's lines is all that replay needs.
/// </summary>
/// <param name="driver">The run.</param>
/// <param name="turn">Is held by whoever touches the driver.</param>
internal sealed class CallsOut(SearchDriver driver, Lock turn)
{
    private readonly HashSet<int> slots = [];
    private TaskCompletionSource answered = new();

    public int Count => slots.Count;

    public TimeSpan LongestCall { get; private set; }

    /// <summary>Ends with the first answer since the latest <see cref="Take"/>.</summary>
    public Task Answered => answered.Task;

    /// <summary>As many of the calls that are not out yet as there are idle workers, which may be none.</summary>
    public Batch Take(Batch open)
    {
        int[] taken = [.. open.Slots.Where(slot => !slots.Contains(slot)).Take(driver.Workers - Count)];
        slots.UnionWith(taken);
        answered = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var (part, began) = (new Batch(driver.Context), Stopwatch.GetTimestamp());
        part.Open(new Copies(open.Probes, taken, open.Dimension));
        part.Listener = (_, index, value, failure) =>
        {
            lock (turn)
            {
                driver.Next();
                open.Answer(
                    taken[index], value, failure, part.Probes.Outputs(index), part.Probes.Residuals(index),
                    part.Probes.StandardError(index));
                slots.Remove(taken[index]);
                LongestCall = TimeSpan.FromTicks(Math.Max(LongestCall.Ticks, Stopwatch.GetElapsedTime(began).Ticks));
                answered.TrySetResult();
            }
        };
        return part;
    }

    /// <summary>Some calls, which any thread can read while the method goes on.</summary>
    private sealed class Copies : Probes
    {
        private readonly (double[] Point, int Seed, bool MayGrazeBounds)[] calls;

        public Copies(Probes probes, int[] slots, int dimension)
        {
            calls = Array.ConvertAll(
                slots, slot => (probes.Point(slot, dimension), probes.Seed(slot), probes.MayGrazeBoundsAt(slot)));
            Count = calls.Length;
        }

        public override bool MayGrazeBoundsAt(int index) => calls[index].MayGrazeBounds;

        public override void WritePoint(int index, Span<double> point) => calls[index].Point.CopyTo(point);

        public override int Seed(int index) => calls[index].Seed;
    }
}
