namespace Glissade;

/// <summary>Calls a function of one point and its seed.</summary>
internal sealed class PointCaller(Func<ReadOnlySpan<double>, int, double> objective, int dimension) : Caller
{
    private readonly double[] point = new double[dimension];

    public override void Call(Batch batch, int start, int end, CancellationToken cancellation)
    {
        for (var i = start; i < end && !cancellation.IsCancellationRequested; i++)
        {
            batch.WritePoint(i, point);
            double value;
            try
            {
                value = objective(point, batch.Seed(i));
            }
            catch (Exception error)
            {
                Fail(batch, i, error, cancellation);
                continue;
            }
            batch.Tell(i, value);
        }
    }
}
