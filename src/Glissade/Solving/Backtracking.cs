using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>What a method does with its iterates when a whole batch gives it no slope.</summary>
internal sealed class Backtracking(FeasibleRegion region, ReadOnlySpan<double> start)
{
    // A shrunken region gets so many chances to lead to a point that answers.
    private const int MostProjections = 4;

    private readonly double[] lastAnswered = [.. start];
    private int projections;

    /// <summary>The batches in a row that gave nothing, after those that the region was left to correct.</summary>
    public int Failures { get; private set; }

    /// <summary>Where to go back to.</summary>
    public Span<double> LastAnswered => lastAnswered;

    public void Succeed(ReadOnlySpan<double> point)
    {
        point.CopyTo(lastAnswered);
        Failures = projections = 0;
    }

    public void Fail()
    {
        if (region.Halfspaces.Count == 0 || ++projections > MostProjections)
            Failures++;
    }

    /// <summary>Moves an iterate into the region, and back ever further while batches fail there.</summary>
    public void Retreat(Span<double> iterate)
    {
        if (Failures > 0)
            Vec.Blend(lastAnswered, iterate, Math.ScaleB(1, -Failures), iterate);
        if (region.Excludes(iterate))
            region.Project(iterate);
    }
}
