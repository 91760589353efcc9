namespace Glissade.Tests;

/// <summary>Statements about a random method, over the seeds from 0 up.</summary>
internal static class Seeds
{
    public const int Usual = 20;

    public static T[] Sample<T>(Func<int, T> run, int count = Usual) => [.. Enumerable.Range(0, count).Select(run)];

    /// <summary>Every seed's result lies in a range.</summary>
    public static void All(double least, double most, Func<int, double> run, int count = Usual) =>
        Assert.All(Sample(run, count), result => Assert.InRange(result, least, most));

    /// <summary>
    /// The error of nine seeds in ten is within a bound. For errors that are random however good the method.
    /// </summary>
    public static void Most(double bound, Func<int, double> error, int count = Usual) =>
        Assert.InRange(Sample(error, count).Order().ElementAt(count - 1 - count / 10), -1e-12, bound);

    public static bool Says(this Solution solution, string words) =>
        solution.Notes.Any(note => note.Contains(words, StringComparison.Ordinal));
}
