namespace Glissade.Native;

/// <summary>
/// Earlier calls in the caller's memory, since as text they would take ten times the room. A row is the point, the
/// value, the outputs, and the seed or NaN.
/// </summary>
internal sealed record EarlierTable(long Address, int Rows, int Columns)
{
    public unsafe EarlierCall[] Read(int outputs)
    {
        var (calls, dimension) = (new EarlierCall[Rows], Columns - outputs - 2);
        for (var i = 0; i < Rows; i++)
        {
            var row = new ReadOnlySpan<double>((double*)Address + (long)i * Columns, Columns);
            calls[i] = new(row[..dimension].ToArray(), row[dimension])
            {
                Outputs = row[(dimension + 1)..^1].ToArray(),
                Seed = double.IsNaN(row[^1]) ? null : (int)row[^1],
            };
        }
        return calls;
    }
}
