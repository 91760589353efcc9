using static System.Math;

namespace Glissade.Tests.Fitting;

/// <summary>Data about a straight line, and what the textbook's formulas make of them.</summary>
internal static class Line
{
    public static readonly double[] Times = [.. Enumerable.Range(0, 20).Select(i => i / 4.0)];
    public static readonly double[] Data = [.. Times.Select((t, i) => 1 + 2 * t + 0.1 * Sin(7 * i))];
    public static readonly Box Box = new(2, -10, 10);

    public static double MeanTime => Times.Average();

    public static double Spread => Times.Sum(t => Pow(t - MeanTime, 2));

    public static double Slope => Times.Zip(Data, (t, y) => (t - MeanTime) * y).Sum() / Spread;

    public static double Intercept => Data.Average() - Slope * MeanTime;

    public static double Scatter => ScatterAt(Intercept, Slope, parameters: 2);

    /// <summary>The standard errors of the intercept and the slope, for a deviation of the data.</summary>
    public static double[] Errors(double deviation) =>
        [deviation * Sqrt(1.0 / Times.Length + MeanTime * MeanTime / Spread), deviation / Sqrt(Spread)];

    public static double[] Predictions(double intercept, double slope) => [.. Times.Select(t => intercept + slope * t)];

    public static double[] Residuals(double intercept, double slope) =>
        [.. Predictions(intercept, slope).Zip(Data, (predicted, observed) => predicted - observed)];

    public static double ScatterAt(double intercept, double slope, int parameters) =>
        Sqrt(Residuals(intercept, slope).Sum(r => r * r) / (Times.Length - parameters));

    public static void Near(double expected, double? actual, double share = 1e-3) =>
        Assert.InRange(actual!.Value / expected, 1 - share, 1 + share);
}
