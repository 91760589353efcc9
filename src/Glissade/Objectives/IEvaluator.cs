namespace Glissade;

/// <summary>Answers batches of calls, wherever and in whatever order it likes.</summary>
public interface IEvaluator
{
    /// <summary>
    /// How many calls it can make at once just now, which is how many an asynchronous run keeps out. With 0, the
    /// default, that is <see cref="OptimizerOptions.Workers"/>.
    /// </summary>
    int Workers => 0;

    /// <summary>
    /// Tells the batch the outcome of each call as it arrives. On cancellation it gives up the calls still open, and
    /// either returns or throws <see cref="OperationCanceledException"/>. It must not touch the batch afterwards.
    /// An asynchronous run passes further batches before earlier ones have been answered.
    /// </summary>
    /// <param name="batch">The calls to make.</param>
    /// <param name="cancellation">Signalled when the run is cancelled or out of time.</param>
    Task EvaluateAsync(Batch batch, CancellationToken cancellation);
}
