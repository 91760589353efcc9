using Glissade.Sets;

namespace Glissade.Estimators;

/// <summary>
/// Where directions may point: along the set's affine hull, or, as in the paper, anywhere when the objective is defined
/// outside the set. A variable that its bounds pin stays put either way.
/// </summary>
internal sealed class Subspace
{
    private readonly Domain? hull;
    private readonly int[] pinned;

    public Subspace(Domain domain, bool definedOutside)
    {
        Dimension = domain.Dimension;
        pinned = [.. Enumerable.Range(0, Dimension).Where(i => domain.Lower[i] == domain.Upper[i])];
        AffineDimension = definedOutside ? Axes : domain.AffineDimension;
        hull = AffineDimension < Axes ? domain : null;
    }

    public int Dimension { get; }

    /// <summary>The paper's d.</summary>
    public int AffineDimension { get; }

    /// <summary>The number of variables that can move.</summary>
    public int Axes => Dimension - pinned.Length;

    /// <summary>The variable that is number <paramref name="rank"/> among those that can move.</summary>
    public int Axis(int rank)
    {
        for (var i = 0; i < pinned.Length && pinned[i] <= rank; i++)
            rank++;
        return rank;
    }

    /// <summary>The orthogonal projection onto the subspace. Any thread may call it.</summary>
    public void Keep(Span<double> direction)
    {
        hull?.KeepInHull(direction);
        foreach (var i in pinned)
            direction[i] = 0;
    }
}
