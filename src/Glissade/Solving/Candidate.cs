using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>A point, with its calls in the first scenarios of a list that a <see cref="Comparer"/> keeps.</summary>
internal sealed class Candidate(double[] point, SolverContext context)
{
    // Fewer pairs than this show no spread of their own.
    private const int FewestForSpread = 4;

    // A point has surely lost, or broken a limit, once so many scenarios show it by so many standard errors.
    private const int FewestToBeSure = 6;

    private readonly List<double[]> responses = [];
    private readonly List<double[]?> residuals = [];
    private readonly List<double?> errors = [];

    public double[] Point => point;

    public int Scenarios => responses.Count;

    /// <summary>One for each scenario, with NaN for a failure.</summary>
    public double[] Values => ValuesIn(Scenarios);

    public bool HasAnswered => responses.Exists(each => !double.IsNaN(each[0]));

    /// <summary>Whether it meets every limit on average.</summary>
    public bool SeemsFeasible => Excesses.All(excess => !(excess.Mean > 0));

    /// <summary>That of its mean outputs.</summary>
    public double Violation => context.Criterion.RankOf([0, .. Excesses.Select(excess => excess.Mean)]).Violation;

    public bool IsSurelyFeasible => Excesses.All(excess => excess.Mean + Significance.Sure * excess.StandardError <= 0);

    public bool IsSurelyInfeasible => Excesses.Any(IsSurelyPositive);

    private IEnumerable<Moments> Excesses => Enumerable.Range(1, context.Criterion.LimitCount).Select(j => Mean(j));

    public void Add(Probes probes, int index)
    {
        responses.Add(context.Criterion.Responses(probes.Values[index], probes.Outputs(index)));
        errors.Add(probes.StandardError(index));
        if (context.Criterion.Fit is not null && !context.Noise.IsExact)
            residuals.Add(probes.Residuals(index));
    }

    /// <summary>Forgets a last call that failed. False if there is none.</summary>
    public bool TryForgetFailure()
    {
        if (responses is not [.., [double.NaN, ..]])
            return false;
        responses.RemoveAt(responses.Count - 1);
        errors.RemoveAt(errors.Count - 1);
        return true;
    }

    /// <summary>Of the value, for 0, or of the excess over a limit, in the first scenarios.</summary>
    public Moments Mean(int response = 0, int scenarios = int.MaxValue) =>
        Moments.Of(response == 0 ? ValuesIn(scenarios) : [.. responses.Take(scenarios).Select(each => each[response])]);

    /// <summary>By how much it is lower than another, in each scenario that both have.</summary>
    public double[] GainsOver(Candidate other) =>
        [.. ValuesIn(other.Scenarios).Zip(other.ValuesIn(Scenarios), (own, its) => its - own)];

    /// <summary>Whether its mean is lower than another's by a margin and so many standard errors.</summary>
    public bool IsLowerThan(Candidate other, double errors, double margin = 0)
    {
        var gain = Moments.Of(GainsOver(other));
        var error =
            gain.Count >= FewestForSpread ? gain.StandardError : context.Noise.Level * Math.Sqrt(2.0 / gain.Count);
        return gain.Mean > margin + errors * error;
    }

    /// <summary>The same, unless one of the two surely breaks a limit: that one then loses.</summary>
    public bool Beats(Candidate other, double errors, double margin = 0) =>
        !IsSurelyInfeasible && (other.IsSurelyInfeasible || IsLowerThan(other, errors, margin));

    /// <summary>Whether it is likely to have at least another's margin to each limit.</summary>
    public bool IsAsFarInside(Candidate other) => Enumerable.Range(1, context.Criterion.LimitCount)
        .Select(j => Moments.Of([.. responses.Zip(other.responses, (own, its) => own[j] - its[j])]))
        .All(rise => rise.Mean + Significance.Likely * rise.StandardError <= 0);

    /// <summary>Whether more scenarios would hardly let it beat a candidate that meets the limits.</summary>
    public bool IsHopelessBeside(Candidate feasible) =>
        IsSurelyInfeasible || IsSurelyPositive(Moments.Of(feasible.GainsOver(this)));

    private double[] ValuesIn(int scenarios) => residuals.Count == 0
        ? context.Ledger.Weights.Pooled([.. responses.Take(scenarios).Select(each => each[0])], errors)
        : context.PseudoValues([.. residuals.Take(scenarios)]);

    private static bool IsSurelyPositive(Moments moments) =>
        moments.Count >= FewestToBeSure && moments.Mean > Significance.Sure * moments.StandardError;
}
