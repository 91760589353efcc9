using Glissade.NoiseEstimation;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// Ends the search once its answer is known to reach the user's target, within the limits on outputs.
/// </summary>
internal sealed class TargetTest(SolverContext context, Replication replication)
{
    // Under noise a test takes so many fresh calls, and doubles them up to the second count while it is undecided.
    private const int FirstCalls = 8, MostCalls = 64;

    // After a test that fails, the search gets so many times its calls.
    private const int CallsPerTestCall = 5;

    private long due;

    public bool IsReached { get; private set; }

    private double Target => context.Values.FromUser(context.Options.Target ?? double.NaN);

    /// <summary>Any calls that a test needs now.</summary>
    public IEnumerable<Probes> Check() =>
        context.Options.Target is null ? [] : context.Noise.IsExact ? TestIncumbent() : TestAnswer();

    /// <summary>
    /// A simulation may be random in only a part of the set, so the call is repeated before it is believed.
    /// </summary>
    private IEnumerable<Probes> TestIncumbent()
    {
        if (context.Incumbent.Rank is not { IsFeasible: true } rank || rank.Value > Target)
            yield break;
        var isSure = context.Noise.IsDeclared;
        while (!isSure && context.Remaining > 0 && context.Noise.Evidence == Noise.None)
        {
            foreach (var probes in replication.Repeat([.. context.Incumbent.Point]))
                yield return probes;
            isSure = !replication.IsInDoubt;
        }
        IsReached = context.Noise.Evidence == Noise.None && !replication.IsInDoubt;
    }

    private IEnumerable<Probes> TestAnswer()
    {
        var guess = context.Iterations > 0 ? context.Estimate : context.StartValue;
        if (!(guess <= Target) || context.Evaluations < due)
            yield break;
        var (began, comparer) =
            (context.Evaluations, new Comparer(context, context.Stream(RandomStream.Target)[context.Evaluations]));
        var answer = comparer.At(context.Answer);
        for (var calls = FirstCalls; calls <= MostCalls && calls - answer.Scenarios <= context.Remaining; calls *= 2)
        {
            foreach (var probes in comparer.Measure(calls, answer))
                yield return probes;
            var values = answer.Mean();
            if (!(values.Mean <= Target) || !answer.SeemsFeasible)
                break;
            // A few calls may agree by chance, which says nothing of their spread.
            var error = Math.Max(values.StandardError ?? 0, context.Noise.Level / Math.Sqrt(values.Count));
            IsReached = values.Count >= FirstCalls && values.Mean + Significance.Sure * error <= Target
                && answer.IsSurelyFeasible;
            if (IsReached)
                yield break;
        }
        due = context.Evaluations + CallsPerTestCall * (context.Evaluations - began);
    }
}
