using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>The calls after the method: they measure its answer, and have no say in a noisy one.</summary>
internal sealed class FinalEvaluation(SolverContext context, Incumbent incumbent)
{
    private readonly Repeats repeats =
        new(WholeAnswer(context), context.Start, context.Stream(RandomStream.FinalEvaluation)[context.Evaluations]);

    private int Affordable => (int)Math.Min(context.Reserve, context.Budget - context.Evaluations);

    private Measurement AtStart => new(context.Start, context.StartValue) { Outputs = context.StartOutputs };

    public IEnumerable<Probes> Steps()
    {
        if (context.Noise.IsExact)
        {
            if (!incumbent.Point.SequenceEqual(repeats.Answer) && Affordable > 0 && context.Domain.Lattice is null)
                yield return repeats.Take(1);
            yield break;
        }
        if (context.Failures > 0 && Affordable > 2)
        {
            // The answer may lie just inside a region where the objective fails; the incumbent does not.
            var hasAnswered = false;
            for (var tries = 0; tries < 5 && !hasAnswered && Affordable > 2; tries++)
            {
                yield return repeats.Take(1);
                hasAnswered = !double.IsNaN(repeats.Values[0]);
            }
            if (!hasAnswered)
                incumbent.Point.CopyTo(repeats.Answer);
        }
        if (Affordable > 0)
            yield return repeats.Take(Affordable);
    }

    /// <summary>The answer, by the calls that have come back so far.</summary>
    public Measurement Measurement()
    {
        if (context.Noise.Kind == Noise.Auto)
            return AtStart;
        if (context.Noise.IsExact)
        {
            var isBetter = repeats.Count > 0
                && !incumbent.Rank.Beats(context.Limits.RankOf(repeats.Values[0], repeats.Outputs(0)));
            var value = isBetter ? repeats.Values[0] : incumbent.Value;
            return new(isBetter ? repeats.Answer : incumbent.Point, value, Improvement: context.StartValue - value)
            {
                Outputs = [.. isBetter ? repeats.Outputs(0) : incumbent.Outputs],
            };
        }

        Moments values = default, gains = default;
        for (var i = 0; i < repeats.Count; i += 2)
        {
            values.Add(repeats.Values[i]);
            if (i + 1 < repeats.Count)
                gains.Add(repeats.Values[i + 1] - repeats.Values[i]);
        }
        if (values.Count == 0 && context.Iterations == 0)
            return AtStart;
        double? improvement = gains.Count > 0 ? gains.Mean : null;
        var outputs = Enumerable.Range(0, context.OutputCount).Select(repeats.OutputAtAnswer).ToList();
        return new(repeats.Answer, values.Mean, values.StandardError, improvement, gains.StandardError)
        {
            Outputs = [.. outputs.Select(output => output.Mean)],
            OutputErrors = [.. outputs.Select(output => output.StandardError)],
        };
    }

    private static double[] WholeAnswer(SolverContext context)
    {
        double[] answer = [.. context.Answer];
        context.Region.Round(answer);
        return answer;
    }

    /// <summary>The answer and the start in turn, each pair with a seed of its own.</summary>
    private sealed class Repeats(double[] answer, double[] start, RandomKey random) : Probes
    {
        private int round;

        public double[] Answer => answer;

        public Repeats Take(int count)
        {
            (Count, round) = (count, round + 1);
            return this;
        }

        /// <summary>A call that is still open or has failed is left out.</summary>
        public Moments OutputAtAnswer(int output)
        {
            Moments moments = default;
            for (var i = 0; i < Count; i += 2)
                moments.Add(double.IsNaN(Values[i]) ? double.NaN : Outputs(i)[output]);
            return moments;
        }

        public override void WritePoint(int index, Span<double> point) =>
            (index % 2 == 0 ? answer : start).CopyTo(point);

        public override int Seed(int index) => random[round][index / 2].Seed;
    }
}

internal sealed record Measurement(
    double[] Point, double Value, double? StandardError = null,
    double? Improvement = null, double? ImprovementError = null)
{
    public double[] Outputs { get; init; } = [];

    public double?[] OutputErrors { get; init; } = [];
}
