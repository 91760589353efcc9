using System.Globalization;
using System.Numerics;

namespace Glissade.Numerics;

/// <summary>How many digits a number uses, which tells whether it was rounded.</summary>
internal static class Digits
{
    /// <summary>What <see cref="Significant"/> gives for a number that was not rounded to decimals.</summary>
    public const int All = 17;

    /// <summary>The decimal digits from the first to the last that is not zero.</summary>
    public static int Significant(double value) => Decimal(value).Count;

    /// <summary>The value of the last decimal digit that is not zero, or 0 if there are more than 14.</summary>
    public static double LastDecimalPlace(double value) =>
        Decimal(value) is { Count: < All } digits ? Math.Pow(10, digits.Exponent + 1 - digits.Count) : 0;

    /// <summary>The value of the last bit that is set.</summary>
    public static double LastBinaryPlace(double value)
    {
        var zeros = BitOperations.TrailingZeroCount(BitConverter.DoubleToInt64Bits(value) | (1L << 52));
        return Math.ScaleB(1, Math.ILogB(value) - 52 + zeros);
    }

    private static (int Count, int Exponent) Decimal(double value)
    {
        var text = Math.Abs(value).ToString("E13", CultureInfo.InvariantCulture);
        var isShort = double.Parse(text, CultureInfo.InvariantCulture) == Math.Abs(value);
        return (isShort ? text[..15].TrimEnd('0').Length - 1 : All,
            int.Parse(text[16..], CultureInfo.InvariantCulture));
    }
}
