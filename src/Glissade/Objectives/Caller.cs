namespace Glissade.Objectives;

/// <summary>Makes calls to a user's function, on one thread at a time and with buffers of its own.</summary>
internal abstract class Caller
{
    /// <summary>Whether the function does better with a few large parts of a batch than with many small ones.</summary>
    public virtual bool PrefersLargeParts => false;

    /// <summary>Answers the calls from the start up to, and not including, the end.</summary>
    public abstract void Call(Batch batch, int start, int end, CancellationToken cancellation);

    /// <summary>Fails a call that threw, unless it only gave up because the run is ending.</summary>
    public static void Fail(Batch batch, int index, Exception error, CancellationToken cancellation)
    {
        if (error is not OperationCanceledException || !cancellation.IsCancellationRequested)
            batch.Fail(index, $"{error.GetType().Name}: {error.Message}");
    }
}
