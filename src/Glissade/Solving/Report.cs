namespace Glissade.Solving;

/// <summary>How far a searcher has got. Only the searcher writes it.</summary>
internal sealed class Report
{
    public double[] Answer { get; private set; } = [];

    /// <summary>The searcher's own guess of the objective at the answer.</summary>
    public double Estimate { get; private set; } = double.NaN;

    public long Iterations { get; private set; }

    /// <summary>Under noise, whether it has come down by clearly more than that.</summary>
    public bool HasGained { get; set; }

    /// <summary>And whether what seems left to gain nearby is small beside it.</summary>
    public bool HasSettled { get; set; }

    /// <summary>And whether a point is so near its answer that its samples take in both.</summary>
    public Predicate<double[]> Covers { get; set; } = _ => false;

    public void Advance(ReadOnlySpan<double> answer, double estimate)
    {
        if (Answer.Length == 0)
            Answer = new double[answer.Length];
        answer.CopyTo(Answer);
        (Estimate, Iterations) = (estimate, Iterations + 1);
    }
}
