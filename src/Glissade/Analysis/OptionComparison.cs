using Glissade.Methods.ResponseSurfaces;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>
/// Compares each option of a choice with the answer, by the best setting that was tried with it. Under noise the best
/// reading is partly luck, so a model of the whole set judges the settings instead.
/// </summary>
/// <param name="context">The problem.</param>
/// <param name="center">The answer.</param>
/// <param name="solution">Its figures.</param>
/// <param name="calls">All of them.</param>
internal sealed class OptionComparison(
    SolverContext context, double[] center, Solution solution, IEnumerable<Call> calls)
{
    // The model takes the best few calls with each option, and then the latest. It costs their cube, and a factor for
    // each variable.
    private const int BestKept = 4, MostCalls = 200, MostVariables = 60;

    private Call[] All => field ??= [.. calls];

    private Criterion Criterion => context.Criterion;

    private Call[] Modelled => field ??=
    [
        .. (from choice in context.Domain.Choices.All
            from own in Answered.GroupBy(call => call.Point[choice.Variable])
            from each in own.OrderBy(Criterion.RankOf).Take(BestKept).Index()
            orderby each.Index
            select each.Item).Concat(Answered.Reverse()).Distinct().Take(MostCalls),
    ];

    private IEnumerable<Call> Answered =>
        All.Where(call => double.IsFinite(call.Value) && Criterion.Missing(call.Outputs) is null);

    private ResponseModel? Model => Modelled is [] || center.Length > MostVariables ? null : field ??= new(
        new(context, center, double.NaN, Numbers.Repeat(1, center.Length), context.Stream(RandomStream.Explanation)),
        Modelled, modelsResiduals: false);

    public ComparedOption[] Of(Choice choice)
    {
        double Code(Call call) => Math.Round(call.Point[choice.Variable] - choice.First);
        var (counts, chosen) = (All.CountBy(Code).ToDictionary(), Math.Round(center[choice.Variable] - choice.First));
        var tried = (context.Noise.IsExact ? Answered : Modelled).ToLookup(Code);
        return
        [
            .. from option in Enumerable.Range(0, choice.Count)
               let loss =
                   option == chosen ? (0, null) : context.Noise.IsExact ? Exact(tried[option]) : Noisy(tried[option])
               select new ComparedOption
               {
                   Calls = counts.GetValueOrDefault(option),
                   Loss = double.IsFinite(loss.Mean ?? 0) ? loss.Mean : null,
                   StandardError = loss.Error,
               },
        ];
    }

    private (double? Mean, double? Error) Exact(IEnumerable<Call> tried)
    {
        bool IsMet(Call call) => Enumerable.Range(0, Criterion.LimitCount)
            .All(j => Criterion.Miss(j, call.Outputs[Criterion.OutputOf(j)]) <= 0);
        return (tried.Where(IsMet).Min(call => (double?)call.Value) - context.Values.FromUser(solution.Value), null);
    }

    private (double? Mean, double? Error) Noisy(IEnumerable<Call> tried)
    {
        bool IsMet(Call call) => Enumerable.Range(0, Criterion.LimitCount)
            .All(j => Criterion.Miss(j, Model.Output(Criterion.OutputOf(j), call.Point).Mean) <= 0);
        if (Model is null || tried.Where(IsMet).Select(call => Model.Value(call.Point)).ToArray() is not [_, ..] met)
            return default;
        var (best, answer) = (met.MinBy(estimate => estimate.Mean), Model.Value(center));
        return best.Interval is null
            ? default
            : (best.Mean - answer.Mean, double.Hypot(best.Deviation, answer.Deviation));
    }
}
