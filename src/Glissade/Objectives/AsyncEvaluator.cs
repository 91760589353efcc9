using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Glissade.Objectives;

/// <summary>Awaits an asynchronous function, with at most <paramref name="workers"/> calls of a batch out.</summary>
/// <typeparam name="T">What it returns.</typeparam>
/// <param name="objective">The function.</param>
/// <param name="tell">Gives a batch the result and the outputs of a call.</param>
/// <param name="workers">How many.</param>
internal sealed class AsyncEvaluator<T>(
    Func<ReadOnlyMemory<double>, int, Memory<double>, CancellationToken, Task<T>> objective,
    Action<Batch, int, T, double[]> tell, int workers) : IEvaluator
{
    private readonly ConcurrentQueue<double[]> sparePoints = [];

    public Task EvaluateAsync(Batch batch, CancellationToken cancellation)
    {
        var (taken, lanes) = (new StrongBox<int>(), new List<Task>());
        while (lanes.Count < workers && Volatile.Read(ref taken.Value) < batch.Count)
            lanes.Add(CallInTurnAsync(batch, taken, cancellation));
        return Task.WhenAll(lanes);
    }

    private async Task CallInTurnAsync(Batch batch, StrongBox<int> taken, CancellationToken cancellation)
    {
        int Take() => Interlocked.Increment(ref taken.Value) - 1;
        var point = sparePoints.TryDequeue(out var spare) ? spare : new double[batch.Dimension];
        double[] outputs = batch.OutputCount > 0 ? new double[batch.OutputCount] : [];
        for (var i = Take(); i < batch.Count && !cancellation.IsCancellationRequested; i = Take())
        {
            batch.WritePoint(i, point);
            Array.Fill(outputs, double.NaN);
            T result;
            try
            {
                result = await objective(point, batch.Seed(i), outputs, cancellation).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                Caller.Fail(batch, i, error, cancellation);
                continue;
            }
            tell(batch, i, result, outputs);
        }
        sparePoints.Enqueue(point);
    }
}
