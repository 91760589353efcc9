namespace Glissade.Numerics;

/// <summary>Mean and spread of a stream of values (Welford's recurrence). NaN, a failed call, is left out.</summary>
internal struct Moments
{
    private double mean, squares;

    public long Count { get; private set; }

    public readonly double Mean => Count > 0 ? mean : double.NaN;

    public readonly double Variance => Count > 1 ? squares / (Count - 1) : 0;

    public readonly double? StandardError => Count > 1 ? Math.Sqrt(Variance / Count) : null;

    public static Moments Of(ReadOnlySpan<double> values)
    {
        Moments moments = default;
        foreach (var value in values)
            moments.Add(value);
        return moments;
    }

    public void Add(double value)
    {
        if (double.IsNaN(value))
            return;
        var deviation = value - mean;
        mean += deviation / ++Count;
        squares += deviation * (value - mean);
    }
}
