using System.Diagnostics;

namespace Glissade.Numerics;

/// <summary>
/// The cheapest assignment of rows to columns, in cubic time: the Hungarian method. Each row in turn is added along a
/// shortest alternating path, in costs that prices on the columns keep from being negative.
/// </summary>
internal sealed class Assignment(int size)
{
    private const int None = -1;

    // All by column: its price, its row and, in a search, its distance and the column before it on the path.
    private readonly double[] prices = new double[size], distances = new double[size];
    private readonly int[] owners = new int[size], previous = new int[size];
    private readonly bool[] isSettled = new bool[size];

    /// <summary>Writes the assignment as a matrix of zeros and ones.</summary>
    public void Solve(ReadOnlySpan<double> costs, Span<double> permutation)
    {
        Numbers.Normalize(costs, permutation);
        Array.Clear(prices);
        Array.Fill(owners, None);
        for (var row = 0; row < size; row++)
        {
            var end = FindFreeColumn(permutation, row);
            for (var column = 0; column < size; column++)
                prices[column] += isSettled[column] ? distances[column] - distances[end] : 0;
            for (var column = end; column != None; column = previous[column])
                owners[column] = previous[column] == None ? row : owners[previous[column]];
        }
        Debug.Assert(owners.Order().SequenceEqual(Enumerable.Range(0, size)), "Each row has one column.");
        permutation.Clear();
        for (var column = 0; column < size; column++)
            permutation[owners[column] * size + column] = 1;
    }

    /// <summary>Dijkstra's search from a row to the nearest column that has no owner.</summary>
    private int FindFreeColumn(ReadOnlySpan<double> costs, int row)
    {
        Array.Clear(isSettled);
        for (var (via, offset) = (None, 0.0); ;)
        {
            var nearest = None;
            for (var column = 0; column < size; column++)
            {
                if (isSettled[column])
                    continue;
                var distance = offset + costs[row * size + column] - prices[column];
                if (via == None || distance < distances[column])
                    (distances[column], previous[column]) = (distance, via);
                if (nearest == None || distances[column] < distances[nearest])
                    nearest = column;
            }
            (isSettled[nearest], via, row) = (true, nearest, owners[nearest]);
            if (row == None)
                return nearest;
            offset = distances[via] - (costs[row * size + via] - prices[via]);
        }
    }
}
