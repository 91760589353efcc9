using System.Globalization;

namespace Glissade.Benchmarks;

internal static class Arguments
{
    public static int Number(this string[] arguments, int index, int otherwise) =>
        index < arguments.Length ? int.Parse(arguments[index], CultureInfo.InvariantCulture) : otherwise;
}
