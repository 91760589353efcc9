using System.Collections;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// The calls of a run, in the order in which it took them in. It keeps the latest 128 MB of them. Of the paper's
/// methods, which are built for millions of calls, it keeps the first 10,000, in at most 2 MB.
/// </summary>
public sealed class CallHistory : IReadOnlyList<PastCall>
{
    private readonly CallPage[] pages;

    internal CallHistory(CallPage[] pages, long calls)
    {
        (this.pages, Count) = (pages, pages.Sum(page => page.Count));
        Omitted = calls - Count;
    }

    /// <summary>How many it has.</summary>
    public int Count { get; }

    /// <summary>How many more were made.</summary>
    public long Omitted { get; }

    internal static CallHistory Empty { get; } = new([], calls: 0);

    /// <summary>One of them.</summary>
    /// <param name="index">From 0 to <see cref="Count"/> − 1.</param>
    public PastCall this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            var page = 0;
            while (index >= pages[page].Count)
                index -= pages[page++].Count;
            return pages[page][index];
        }
    }

    /// <inheritdoc/>
    public IEnumerator<PastCall> GetEnumerator() => pages
        .SelectMany(page => Enumerable.Range(0, page.Count).Select(row => page[row])).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>A call as it was answered, in the user's units and sign.</summary>
public sealed class PastCall
{
    internal PastCall() { }

    /// <summary>Its place in the run, from 1. In a <see cref="Study"/>, the id of its trial.</summary>
    public long Number { get; internal init; }

    /// <summary>The point.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>The seed that the objective was given.</summary>
    public int Seed { get; internal init; }

    /// <summary>The objective's value, or a fit's loss. NaN if the call failed.</summary>
    public double Value { get; internal init; }

    /// <summary>That of the value, if the call stated one.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>
    /// One for each of <see cref="OptimizerOptions.Outputs"/>, with NaN for one that it did not give.
    /// </summary>
    public IReadOnlyList<double> Outputs { get; internal init; } = [];

    /// <summary>What went wrong, if it failed.</summary>
    public string? Failure { get; internal init; }
}
