namespace Glissade.Objectives;

/// <summary>Awaits an asynchronous function, with at most <paramref name="workers"/> calls in flight.</summary>
internal sealed class AsyncEvaluator(AsyncOutputObjective objective, int workers) : IEvaluator
{
    private readonly List<double[]> points = [];
    private readonly List<Task> lanes = [];
    private int taken;

    public Task EvaluateAsync(Batch batch, CancellationToken cancellation)
    {
        taken = 0;
        lanes.Clear();
        while (lanes.Count < workers && Volatile.Read(ref taken) < batch.Count && !cancellation.IsCancellationRequested)
        {
            if (points.Count == lanes.Count)
                points.Add(new double[batch.Dimension]);
            lanes.Add(CallInTurnAsync(batch, points[lanes.Count], cancellation));
        }
        return Task.WhenAll(lanes);
    }

    private int Take() => Interlocked.Increment(ref taken) - 1;

    private async Task CallInTurnAsync(Batch batch, double[] point, CancellationToken cancellation)
    {
        double[] outputs = batch.OutputCount > 0 ? new double[batch.OutputCount] : [];
        for (var i = Take(); i < batch.Count && !cancellation.IsCancellationRequested; i = Take())
        {
            batch.WritePoint(i, point);
            Array.Fill(outputs, double.NaN);
            double value;
            try
            {
                value = await objective(point, batch.Seed(i), outputs, cancellation).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                Caller.Fail(batch, i, error, cancellation);
                continue;
            }
            batch.Tell(i, value, outputs);
        }
    }
}
