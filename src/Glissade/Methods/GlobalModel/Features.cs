using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>A point as the kernel sees it: its numbers as shares of their extents, and then its options.</summary>
internal sealed class Features
{
    // A few hundred calls say nothing of more numbers than this, which are then added up at random into the second
    // number of sums. Distances are about kept (Charikar, Chen and Farach-Colton, 2002).
    public const int MostNumbers = 30;
    private const int Sums = 8;

    // A search may go so many times as far as the scale that it began with.
    private const double Reach = 2;

    private readonly (int Variable, int Feature, double Factor)[] terms;
    private readonly Choice[] choices;
    private readonly double[] center;

    public Features(Leg leg, int mostNumbers = MostNumbers)
    {
        var domain = leg.Domain;
        center = [.. domain.Center];
        Extents = [.. leg.Scale.Select((share, i) => Math.Min(Reach * share, 1) * (domain.Upper[i] - domain.Lower[i]))];
        Free = [.. Enumerable.Range(0, domain.AffineDimension > 0 ? Extents.Length : 0).Where(i => Extents[i] > 0)];
        (choices, Numbers) = ([.. domain.Choices.All.Where(choice => choice.Count > 1)], Free.Length);
        terms = [.. Free.Select((i, k) => (i, k, 1 / Extents[i]))];
        if (Numbers <= mostNumbers)
            return;
        var signs = new double[Numbers];
        leg.Random[-4].FillSigns(signs);
        var share = Math.Sqrt((double)Sums / Numbers) / domain.Fill;
        (terms, Numbers) = ([.. Free.Select((i, k) => (i, k % Sums, signs[k] * share / Extents[i]))], Sums);
    }

    /// <summary>The variables that are numbers, and can vary.</summary>
    public int[] Free { get; }

    /// <summary>For each variable, how far a search may move it.</summary>
    public double[] Extents { get; }

    public int Numbers { get; }

    /// <summary>Whether it has only sums of the variables.</summary>
    public bool AreSums => Numbers < Free.Length;

    public IReadOnlyList<Choice> Choices => choices;

    public int Count => Numbers + choices.Length;

    public double[] Of(double[] point)
    {
        var features = new double[Count];
        foreach (var (variable, feature, factor) in terms)
            features[feature] += factor * point[variable];
        for (var c = 0; c < choices.Length; c++)
            features[Numbers + c] = point[choices[c].Variable];
        return features;
    }

    /// <summary>The same, with the numbers counted from the centre of the set.</summary>
    public double[] Centered(double[] point)
    {
        var features = Of(point);
        foreach (var (variable, feature, factor) in terms)
            features[feature] -= factor * center[variable];
        return features;
    }

    /// <summary>A gradient in the numbers among the features, as one in a point's coordinates.</summary>
    public double[] Pullback(double[] gradient)
    {
        var pulled = new double[center.Length];
        foreach (var (variable, feature, factor) in terms)
            pulled[variable] = factor * gradient[feature];
        return pulled;
    }

    /// <summary>That of the differences of two points' numbers, as shares of their extents.</summary>
    public double MeanSquareBetween(double[] one, double[] other)
    {
        var sum = 0.0;
        foreach (var i in Free)
            sum += (one[i] - other[i]) / Extents[i] * ((one[i] - other[i]) / Extents[i]);
        return sum / Math.Max(Free.Length, 1);
    }

    /// <summary>Infinite between different combinations.</summary>
    public double Distance(double[] one, double[] other) => one.AsSpan(Numbers).SequenceEqual(other.AsSpan(Numbers))
        ? Vec.Distance(one.AsSpan(0, Numbers), other.AsSpan(0, Numbers))
        : double.PositiveInfinity;
}
