namespace Glissade.Native;

/// <summary>
/// Earlier calls in the caller's memory, since as text they would take ten times the room. A row is the point, the
/// value, the outputs, the seed and the standard error or NaN, and any residuals, which count where the value is NaN.
/// </summary>
internal sealed record EarlierTable(long Address, int Rows, int Columns)
{
    public unsafe EarlierCall[] Read(int dimension, int outputs)
    {
        var (calls, seed) = (new EarlierCall[Rows], dimension + 1 + outputs);
        for (var i = 0; i < Rows; i++)
        {
            var row = new ReadOnlySpan<double>((double*)Address + (long)i * Columns, Columns);
            calls[i] = new(row[..dimension].ToArray(), row[dimension])
            {
                Outputs = row[(dimension + 1)..seed].ToArray(),
                Seed = double.IsNaN(row[seed]) ? null : (int)row[seed],
                StandardError = row[seed + 1],
                Residuals = double.IsNaN(row[dimension]) ? row[(seed + 2)..].ToArray() : [],
            };
        }
        return calls;
    }
}
