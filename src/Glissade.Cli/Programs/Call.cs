namespace Glissade.Cli.Programs;

/// <summary>One call to make, and where its outcome goes. An abandoned call has none.</summary>
internal sealed record Call(double[] Point, int Seed, Action<Outcome> Report);

/// <summary>A finite value, or the reason why there is none.</summary>
/// <param name="Value">NaN for a failed call.</param>
/// <param name="Failure">A clause such as "the worker ended with exit code 3", then any lines of its output.</param>
/// <param name="Outputs">In the problem's order, with NaN for one that has no limit and was not given.</param>
internal readonly record struct Outcome(double Value, string? Failure = null, double[]? Outputs = null)
{
    /// <summary>What a call of a fit gives in place of a value: residuals or predictions, yet to be checked.</summary>
    public double[]? Numbers { get; init; }

    /// <summary>That of the value, if the program has given one.</summary>
    public double? StandardError { get; init; }

    public Reading Reading => new(Value, StandardError);

    public static Outcome OfFit(double[] numbers) => new(double.NaN) { Numbers = numbers };

    public static Outcome Failed(string reason) => new(double.NaN, reason);

    public void Tell(Batch batch, int index)
    {
        if (Failure is not null)
            batch.Fail(index, Failure);
        else if (batch.IsFit)
            batch.TellResiduals(index, Numbers, Outputs);
        else
            batch.Tell(index, Reading, Outputs);
    }
}

/// <summary>Where messages about the programs go. Any thread may call them, and none may throw.</summary>
/// <param name="Output">Takes each line that a program printed and that was not a reply.</param>
/// <param name="Warn">Takes a warning that the user should see at once.</param>
/// <param name="Say">Takes the reason for a pause.</param>
internal sealed record ProgramLog(Action<string> Output, Action<string> Warn, Action<string>? Say = null);

/// <summary>One slot of the pool: it makes calls one after another.</summary>
internal interface IRunner : IAsyncDisposable
{
    /// <summary>How many calls to give it at a time.</summary>
    int PreferredBatchSize { get; }

    /// <summary>Reports every call, unless it is cancelled. It reports none after it has returned or thrown.</summary>
    Task RunAsync(IReadOnlyList<Call> calls, CancellationToken cancellation);
}
