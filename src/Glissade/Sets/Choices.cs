using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>A variable whose whole values, from the first on, stand for options in no order.</summary>
internal readonly record struct Choice(int Variable, double First, int Count)
{
    public double Last => First + Count - 1;

    /// <param name="share">A uniform number.</param>
    public double Draw(double share) => First + Math.Floor(share * Count);
}

/// <summary>The choices of a domain. A <em>combination</em> is one option of each, and is given by any point.</summary>
internal sealed class Choices(Choice[] all)
{
    public IReadOnlyList<Choice> All => all;

    public int Count => all.Length;

    /// <summary>How many there are, which may be beyond any whole type.</summary>
    public double Combinations { get; } = all.Aggregate(1.0, (product, choice) => product * choice.Count);

    /// <summary>For <see cref="OptimizerOptions.Labels"/>. It is the same in every process.</summary>
    public static uint HashOf(IEnumerable<string> labels) =>
        (uint)Vec.Hash([.. labels.SelectMany(label => label.Select(letter => (double)letter).Append(-1))]);

    public Choice? Find(int variable) =>
        Array.FindIndex(all, choice => choice.Variable == variable) is >= 0 and var k ? all[k] : null;

    public bool AreSame(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        foreach (var choice in all)
        {
            if (one[choice.Variable] != other[choice.Variable])
                return false;
        }
        return true;
    }

    /// <summary>The same for all points of a combination.</summary>
    public ulong Hash(double[] point) => Vec.Hash(Array.ConvertAll(all, choice => point[choice.Variable]));

    /// <summary>Gives a point the combination of another.</summary>
    public void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        foreach (var choice in all)
            to[choice.Variable] = from[choice.Variable];
    }

    /// <summary>Means of points leave rounding errors in them. Adding zero turns −0 into 0.</summary>
    public void Round(Span<double> point)
    {
        foreach (var choice in all)
            point[choice.Variable] = Math.Clamp(Math.Round(point[choice.Variable]), choice.First, choice.Last) + 0.0;
    }

    public void Draw(Span<double> point, RandomKey random)
    {
        foreach (var choice in all)
            point[choice.Variable] = choice.Draw(random[choice.Variable].Uniform);
    }

    /// <summary>The points that differ from one in a single option.</summary>
    public IEnumerable<double[]> Neighbors(double[] point)
    {
        foreach (var choice in all)
        {
            for (var option = choice.First; option <= choice.Last; option++)
            {
                double[] neighbor = [.. point];
                neighbor[choice.Variable] = option;
                if (option != point[choice.Variable])
                    yield return neighbor;
            }
        }
    }
}
