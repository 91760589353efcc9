using System.Collections.Concurrent;

namespace Glissade.Objectives;

/// <summary>
/// Makes the calls of any number of batches at once, for an asynchronous run. Its threads are its own, since those of
/// the pool would starve if calls block.
/// </summary>
internal sealed class ThreadEvaluator(Func<Caller> newCaller, int workers) : IEvaluator, IDisposable
{
    private readonly BlockingCollection<Action<Caller>> calls = [];
    private readonly List<Thread> threads = [];

    public Task EvaluateAsync(Batch batch, CancellationToken cancellation) =>
        Task.WhenAll(Enumerable.Range(0, batch.Count).Select(index => CallAsync(batch, index, cancellation)));

    public void Dispose()
    {
        calls.CompleteAdding();
        threads.ForEach(thread => thread.Join());
        calls.Dispose();
    }

    private Task CallAsync(Batch batch, int index, CancellationToken cancellation)
    {
        var made = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        calls.Add(caller =>
        {
            try
            {
                caller.Call(batch, index, index + 1, cancellation);
                made.SetResult();
            }
            catch (Exception error)
            {
                made.SetException(error);
            }
        }, CancellationToken.None);
        lock (threads)
        {
            if (threads.Count < workers)
            {
                threads.Add(new Thread(Work) { IsBackground = true, Name = "Glissade worker" });
                threads[^1].Start();
            }
        }
        return made.Task;
    }

    private void Work()
    {
        var caller = newCaller();
        foreach (var call in calls.GetConsumingEnumerable())
            call(caller);
    }
}
