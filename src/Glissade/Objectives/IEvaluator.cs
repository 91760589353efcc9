namespace Glissade;

/// <summary>Answers batches of calls, wherever and in whatever order it likes.</summary>
public interface IEvaluator
{
    /// <summary>
    /// Tells the batch the outcome of each call as it arrives. On cancellation it gives up the calls still open, and
    /// either returns or throws <see cref="OperationCanceledException"/>. It must not touch the batch afterwards.
    /// </summary>
    /// <param name="batch">The calls to make.</param>
    /// <param name="cancellation">Signalled when the run is cancelled or out of time.</param>
    Task EvaluateAsync(Batch batch, CancellationToken cancellation);
}
