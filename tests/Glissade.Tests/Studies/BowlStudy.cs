using Experiment = Glissade.Trial;

namespace Glissade.Tests.Studies;

/// <summary>A study of a round bowl on a square.</summary>
internal static class BowlStudy
{
    public static readonly Box Square = new(2, 0, 100);

    public static Study Begin(long budget = 99, Stream? journal = null, int seed = 0) =>
        Search.ByHand(Square, new() { Budget = budget, Journal = journal, Seed = seed });

    public static double Bowl(IReadOnlyList<double> x) => (Math.Pow(x[0] - 30, 2) + Math.Pow(x[1] - 70, 2)) / 400;

    public static Experiment Measured(Experiment trial) => trial with { Value = Bowl(trial.X) };
}
