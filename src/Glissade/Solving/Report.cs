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

    /// <summary>And how far a point is from its answer, where its samples reach to about 1.</summary>
    public Func<double[], double> DistanceTo { get; set; } = _ => double.PositiveInfinity;

    public bool Covers(double[] point) => DistanceTo(point) < 1;

    public void Advance(ReadOnlySpan<double> answer, double estimate)
    {
        if (Answer.Length == 0)
            Answer = new double[answer.Length];
        answer.CopyTo(Answer);
        (Estimate, Iterations) = (estimate, Iterations + 1);
    }
}
