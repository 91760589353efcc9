using Glissade;

namespace Paper;

/// <summary>The true error of a run at a few hundred iterations, evenly spread on a logarithmic axis.</summary>
internal sealed class Trace(Func<double[], double> error, ProgressBar bar) : IProgress<Snapshot>
{
    private long counted;

    public List<(long Iterations, long Calls, double Error)> Marks { get; } = [];

    public void Report(Snapshot value)
    {
        if (Marks.Count > 0 && value.Evaluations < 1.03 * Marks[^1].Calls)
            return;
        Marks.Add((value.Iterations, value.Evaluations, error(value.X)));
        bar.Advance(value.Evaluations - counted);
        counted = value.Evaluations;
    }

    public Trace End(Solution solution)
    {
        Marks.Add((solution.Iterations, solution.Evaluations, error(solution.X)));
        return this;
    }
}
