using System.Globalization;
using System.Runtime.CompilerServices;

namespace Glissade;

/// <summary>Argument checks whose message gives the name, the value and the rule.</summary>
internal static class Require
{
    public static void That<T>(
        bool holds, T value, string rule, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!holds)
        {
            throw new ArgumentException(
                string.Create(CultureInfo.InvariantCulture, $"{name} is {value}, but must be {rule}."), name);
        }
    }
}
