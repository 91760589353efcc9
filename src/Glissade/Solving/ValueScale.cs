using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// Between the user's values and a method's, in which smaller is better and squares neither overflow nor vanish. The
/// factor is a power of two, so nothing is rounded, and it is 1 unless the values are extreme.
/// </summary>
internal sealed class ValueScale(Goal goal)
{
    // The most that a searcher is shown: far above all that matters, and its square does not overflow.
    private const double Largest = 1e80;

    // Values are brought to within 2 to this power of 1, once they are twice as many powers beyond that.
    private const int ModerateExponent = 64;

    private readonly double sign = goal == Goal.Maximize ? -1 : 1;
    private int exponent;

    public static double Clamp(double value) => Math.Clamp(value, -Largest, Largest);

    public double FromUser(double value) => sign * SizeFromUser(value);

    public double ToUser(double value) => sign * SizeToUser(value);

    public (double Low, double High)? ToUser((double Low, double High)? range) => range is var (low, high)
        ? sign > 0 ? (ToUser(low), ToUser(high)) : (ToUser(high), ToUser(low))
        : null;

    /// <summary>For a difference or an error, which has no sign to change.</summary>
    public double SizeFromUser(double size) => exponent == 0 ? size : Numbers.Shift(size, -exponent);

    public double SizeToUser(double size) => Math.ScaleB(size, exponent);

    public double? SizeToUser(double? size) => size is { } known ? SizeToUser(known) : null;

    /// <summary>The power of two by which values should be multiplied from now on.</summary>
    /// <param name="lowest">The lowest value so far, other than zero. Huge ones above it are breakdowns.</param>
    /// <param name="peak">The largest size of any value.</param>
    public int ShiftFor(double lowest, double peak) => peak == 0 ? 0 : ShiftFor(lowest, peak, exponent);

    /// <summary>The same for numbers of one size.</summary>
    public static int ShiftFor(double size) => ShiftFor(size, size, wanted: 0);

    public void Shift(int shift) => exponent -= shift;

    private static int ShiftFor(double lowest, double peak, int wanted)
    {
        var shift = Math.Clamp(wanted, -ModerateExponent - Math.ILogB(peak), ModerateExponent - Math.ILogB(lowest));
        return Math.Abs(shift) > 2 * ModerateExponent ? shift : 0;
    }
}
