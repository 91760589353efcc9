namespace Glissade.Tests;

/// <summary>Workers that answer a search through ask and tell, on a clock that jumps to each answer.</summary>
/// <param name="options">Says how many workers there are, and whether they wait for whole batches.</param>
/// <param name="objective">Takes a point and a seed.</param>
/// <param name="duration">How long the call at a point takes.</param>
internal sealed class SimulatedWorkers(
    OptimizerOptions options, Func<double[], int, double> objective, Func<double[], double> duration)
{
    private readonly Queue<(Batch Batch, int Index)> waiting = [];
    private readonly PriorityQueue<(Batch Batch, int Index, double Value), (double End, int Number)> running = new();
    private double work;

    public double Now { get; private set; }

    /// <summary>The workers that were busy, on average.</summary>
    public double Busy => work / Now;

    /// <summary>Every call that was begun.</summary>
    public List<(double[] X, int Seed)> Calls { get; } = [];

    /// <summary>How many of them have been answered.</summary>
    public int Answers => Calls.Count - running.Count;

    /// <summary>A time with a mean of 1, whose logarithm has a standard deviation of 1.</summary>
    public static double LogNormal(Random random) => Math.Exp(Gaussian(random) - 0.5);

    public static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>Runs to the end, or stops dead with calls still out.</summary>
    public Solution Run(Search search, Func<bool>? isKilled = null)
    {
        while (isKilled?.Invoke() != true)
        {
            if (options.Asynchronous || waiting.Count + running.Count == 0)
            {
                if (search.Ask() is not { } batch)
                    break;
                for (var index = 0; index < batch.Count; index++)
                    waiting.Enqueue((batch, index));
            }
            while (running.Count < options.Workers && waiting.TryDequeue(out var call))
                Begin(call.Batch, call.Index);
            if (!running.TryDequeue(out var ended, out var when))
                throw new InvalidOperationException("The search waits, but no call is out.");
            Now = when.End;
            ended.Batch.Tell(ended.Index, ended.Value);
        }
        return search.Solution;
    }

    private void Begin(Batch batch, int index)
    {
        var (x, seed) = (batch.Point(index), batch.Seed(index));
        var time = duration(x);
        Calls.Add((x, seed));
        work += time;
        running.Enqueue((batch, index, objective(x, seed)), (Now + time, Calls.Count));
    }
}
