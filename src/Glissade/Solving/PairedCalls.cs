using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// Two points in turn, each pair in a scenario of its own, so that shared noise cancels between them.
/// </summary>
internal sealed class PairedCalls(int dimension) : Probes
{
    private RandomKey scenarios;

    public double[] First { get; } = new double[dimension];

    public double[] Second { get; } = new double[dimension];

    public double[] AtFirst => [.. Values.ToArray().Where((_, i) => i % 2 == 0)];

    public double[] AtSecond => [.. Values.ToArray().Where((_, i) => i % 2 == 1)];

    /// <summary>The first value of each pair less the second.</summary>
    public double[] Differences => [.. AtFirst.Zip(AtSecond, (first, second) => first - second)];

    public PairedCalls Of(ReadOnlySpan<double> first, ReadOnlySpan<double> second, int pairs, RandomKey random)
    {
        first.CopyTo(First);
        second.CopyTo(Second);
        return Take(2 * pairs, random);
    }

    /// <summary>So many calls at the same two points. An odd one is at the first.</summary>
    public PairedCalls Take(int calls, RandomKey random)
    {
        (Count, scenarios) = (calls, random);
        return this;
    }

    public override void WritePoint(int index, Span<double> point) => (index % 2 == 0 ? First : Second).CopyTo(point);

    public override int Seed(int index) => scenarios[index / 2].Seed;
}
