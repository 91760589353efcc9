namespace Glissade.Solving;

/// <summary>Some consecutive calls of a <see cref="CallLog"/>, as rows of numbers.</summary>
internal sealed class CallPage(int rows, int dimension, int outputs)
{
    // Before its outputs and its point, a row has its number, seed, value and standard error.
    private const int Heading = 4;

    private readonly double[] numbers = new double[rows * (Heading + outputs + dimension)];
    private readonly string?[] failures = new string?[rows];
    private int capacity = rows;

    public int Count { get; private set; }

    /// <summary>What the log counts for its rows and their texts.</summary>
    public long Bytes { get; set; }

    public bool IsFull => Count == capacity;

    public PastCall this[int index]
    {
        get
        {
            var row = Row(index);
            return new()
            {
                Number = (long)row[0],
                Seed = (int)row[1],
                Value = row[2],
                StandardError = double.IsNaN(row[3]) ? null : row[3],
                Outputs = row.Slice(Heading, outputs).ToArray(),
                X = [.. row[(Heading + outputs)..]],
                Failure = failures[index],
            };
        }
    }

    public static int RowBytes(int dimension, int outputs) => sizeof(double) * (Heading + outputs + dimension + 1);

    /// <summary>The same rows, without any that are added later.</summary>
    public CallPage Trimmed()
    {
        var copy = (CallPage)MemberwiseClone();
        copy.capacity = Count;
        return copy;
    }

    /// <summary>Returns where its point is to be written.</summary>
    public Span<double> Add(long number, int seed, Reading reading, ReadOnlySpan<double> given, string? failure)
    {
        var row = Row(Count);
        (row[0], row[1], row[2], row[3]) = (number, seed, reading.Value, reading.StandardError ?? double.NaN);
        row.Slice(Heading, outputs).Fill(double.NaN);
        given.CopyTo(row[Heading..]);
        failures[Count++] = failure;
        return row[(Heading + outputs)..];
    }

    private Span<double> Row(int index) =>
        numbers.AsSpan(index * (Heading + outputs + dimension), Heading + outputs + dimension);
}
