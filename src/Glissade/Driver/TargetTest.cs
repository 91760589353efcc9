using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>
/// Ends the search once its answer is known to reach the user's target, within the limits on outputs.
/// </summary>
internal sealed class TargetTest(SolverContext context, Replication replication)
{
    // Under noise a test takes so many fresh calls, and doubles them up to the second count while it is undecided.
    private const int FirstCalls = 8, MostCalls = 64;

    // The mean must beat the target by so many standard errors, since a run may test many times.
    private const double SignificantErrors = 3;

    // After a test that fails, the search gets so many times its calls.
    private const int CallsPerTestCall = 5;

    private readonly Points points = new(context.Domain.Dimension);
    private long due;

    public bool IsReached { get; private set; }

    private double Target => context.Values.FromUser(context.Options.Target ?? double.NaN);

    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps) => double.IsNaN(Target) ? steps : Watched(steps);

    private IEnumerable<Probes> Watched(IEnumerable<Probes> steps)
    {
        using var method = steps.GetEnumerator();
        while (true)
        {
            foreach (var probes in context.Noise.IsExact ? TestIncumbent() : TestAnswer())
                yield return probes;
            if (IsReached || context.Noise.Evidence != context.Noise.Kind || !method.MoveNext())
                yield break;
            yield return method.Current;
        }
    }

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
        var (began, random) = (context.Evaluations, context.Stream(RandomStream.Target)[context.Evaluations]);
        var (values, excesses) = (default(Moments), new Moments[context.Limits.Count]);
        for (var made = 0; made < MostCalls && Math.Max(made, FirstCalls) <= context.Remaining; made += points.Count)
        {
            points.Clear();
            for (var i = 0; i < Math.Max(made, FirstCalls); i++)
                points.Add(context.Answer, random[made + i].Seed);
            yield return points;
            for (var i = 0; i < points.Count; i++)
            {
                values.Add(points.Values[i]);
                for (var j = 0; j < excesses.Length; j++)
                    excesses[j].Add(context.Limits.Excess(j, points.Outputs(i)));
            }
            if (!(values.Mean <= Target) || excesses.Any(excess => excess.Mean > 0))
                break;

            // A few calls may agree by chance, which says nothing of their spread.
            var error = Math.Sqrt(Math.Max(values.Variance, Math.Pow(context.Noise.Level, 2)) / values.Count);
            IsReached = values.Count >= FirstCalls && values.Mean + SignificantErrors * error <= Target;
            if (IsReached)
                yield break;
        }
        due = context.Evaluations + CallsPerTestCall * (context.Evaluations - began);
    }
}
