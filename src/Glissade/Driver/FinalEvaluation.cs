using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>The calls after the method: some choose the answer, and others measure it.</summary>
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
        var selection = new AnswerSelection(context, context.Stream(RandomStream.Selection)[context.Evaluations]);
        foreach (var probes in selection.Choose(repeats.Answer))
            yield return probes;
        if (Affordable > 0)
            yield return repeats.Take(Math.Min(Affordable, 2 * context.FinalPairs));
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

        double[][] pairs = [.. repeats.Values.ToArray().Chunk(2)];
        double[] atAnswer = [.. pairs.Select(pair => pair[0])], atStart = [.. pairs.SelectMany(pair => pair[1..])];
        double[] differences = [.. atStart.Zip(atAnswer, (start, answer) => start - answer)];
        var (values, gains, isStart) =
            (Moments.Of(atAnswer), Moments.Of(differences), repeats.Answer.SequenceEqual(context.Start));
        if (values.Count == 0 && context.Iterations == 0)
            return AtStart;
        var diagnostics = new Diagnostics(context, atAnswer, atStart);
        var (improvement, error) =
            gains.Count == 0 ? (null, null) : isStart ? (0, 0) : ((double?)gains.Mean, gains.StandardError);
        var outputs = Enumerable.Range(0, context.OutputCount).Select(repeats.OutputAtAnswer).ToList();
        return new(repeats.Answer, values.Mean, diagnostics.StandardError(atAnswer), improvement, error)
        {
            Outputs = [.. outputs.Select(output => output.Mean)],
            Notes = values.Count > 0 ? [.. diagnostics.Notes()] : [],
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

    public string[] Notes { get; init; } = [];

    /// <summary>Says so if the answer is not two standard errors better than a start that met the limits.</summary>
    public IEnumerable<string> NoGain(SolverContext context)
    {
        var wasFeasible =
            context.StartOutputs.Length == context.OutputCount && context.Limits.Violation(context.StartOutputs) == 0;
        if (Improvement is not { } gain || gain > 2 * (ImprovementError ?? 0) || !wasFeasible)
            yield break;
        yield return Point.SequenceEqual(context.Start) || gain == 0 && context.Noise.IsExact
            ? "No gain was shown: nothing that was tried did better than the start."
            : "No gain was shown: fresh calls cannot tell the answer from the start. A larger budget may.";
    }
}
