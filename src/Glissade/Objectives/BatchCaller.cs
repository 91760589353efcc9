namespace Glissade.Objectives;

/// <summary>Calls a function of many points, with as many at a time as fit in 32 MB.</summary>
internal sealed class BatchCaller(BatchObjective objective, int dimension) : Caller
{
    private readonly int most = Math.Max((1 << 22) / dimension, 1);
    private double[] points = [], values = [];
    private int[] seeds = [];

    public override bool PrefersLargeParts => true;

    public override void Call(Batch batch, int start, int end, CancellationToken cancellation)
    {
        for (; start < end && !cancellation.IsCancellationRequested; start += most)
            CallOnce(batch, start, Math.Min(end - start, most), cancellation);
    }

    private void CallOnce(Batch batch, int start, int count, CancellationToken cancellation)
    {
        if (count > values.Length)
        {
            var room = Math.Clamp(2 * values.Length, count, most);
            (points, values, seeds) = (new double[room * dimension], new double[room], new int[room]);
        }
        for (var i = 0; i < count; i++)
        {
            batch.WritePoint(start + i, points.AsSpan(i * dimension, dimension));
            (seeds[i], values[i]) = (batch.Seed(start + i), double.NaN);
        }
        try
        {
            objective(points.AsSpan(0, count * dimension), seeds.AsSpan(0, count), values.AsSpan(0, count));
        }
        catch (Exception error)
        {
            for (var i = 0; i < count; i++)
                Fail(batch, start + i, error, cancellation);
            return;
        }
        for (var i = 0; i < count; i++)
            batch.Tell(start + i, values[i]);
    }
}
