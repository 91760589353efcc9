using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>The calls after the method: some choose the answer, and others measure it.</summary>
internal sealed class FinalEvaluation(SolverContext context, Func<double[], double>? expectedLoss = null)
{
    private readonly RandomKey random = context.Stream(RandomStream.FinalEvaluation)[context.Evaluations][1];

    public double[] Answer { get; } = Admitted(context);

    /// <summary>The answer and the start in turn, each pair with a seed of its own. Open calls have NaN.</summary>
    public Points Calls { get; } = new(context.Domain.Dimension) { IsRepeat = true };

    private int Affordable => (int)Math.Min(context.Reserve, context.Budget - context.Evaluations);

    public IEnumerable<Probes> Steps()
    {
        if (context.Noise.IsExact)
        {
            if (!context.Incumbent.Point.SequenceEqual(Answer) && Affordable > 0 && context.Domain.Lattice is null)
                yield return Calls.Add(Answer, random[0].Seed);
            yield break;
        }
        var scenarios = context.Stream(RandomStream.Selection)[context.Evaluations];
        foreach (var probes in new AnswerSelection(context, scenarios, expectedLoss).Choose(Answer))
            yield return probes;
        for (var i = 0; i < Math.Min(Affordable, 2 * context.FinalPairs); i++)
            Calls.Add(i % 2 == 0 ? Answer : context.Start, random[i / 2].Seed);
        if (Calls.Count > 0)
            yield return Calls;
    }

    private static double[] Admitted(SolverContext context)
    {
        double[] answer = [.. context.Answer];
        context.Guard.Admit(answer);
        return answer;
    }
}
