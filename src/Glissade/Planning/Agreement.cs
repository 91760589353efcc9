using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Planning;

/// <summary>
/// Tests noisy earlier calls against the objective as it now is, by making a few of them again. If they are all off by
/// about the same they still show its shape, and are corrected. Otherwise they leave the ledger.
/// </summary>
internal sealed class Agreement(SolverContext context, List<Call> earlier)
{
    // One of them is made again for so many calls of the budget, within these limits and this share of what is left.
    private const int CallsPerCheck = 30, FewestChecks = 3, MostChecks = 9;
    private const double MostShare = 0.25;

    // Tables are often rounded to a few digits.
    private const double RoundingShare = 1e-3;

    private readonly RandomKey random = context.Stream(RandomStream.Earlier);

    public IEnumerable<Probes> Check()
    {
        var chosen = Choose();
        if (chosen.Length == 0)
            yield break;
        var levels = context.Criterion.Judged.ToDictionary(response => response, LevelOf);
        var (first, second) = (Again(chosen, random[1]), Again(chosen, random[2]));
        yield return first;
        // The level is known only roughly, so it takes a close agreement to stop here.
        if (levels.All(each => Agrees(Changes(chosen, first, each.Key), each.Value / 2)))
            yield break;

        yield return second;
        List<(Response Response, double Offset)> offsets = [];
        foreach (var (response, level) in levels)
        {
            double[] once = Changes(chosen, first, response), twice = Changes(chosen, second, response);
            double[] changes = [.. once.Zip(twice, (a, b) => (a + b) / 2)];
            var noise = Math.Max(level, RootMeanSquare(once.Zip(twice, (a, b) => a - b)) / Math.Sqrt(2));
            if (Agrees(changes, noise))
                continue;
            var offset = Statistics.Median(changes);
            var rest = RootMeanSquare(changes.Select(change => change - offset));
            var canCorrect = chosen.Length >= FewestChecks && context.Criterion.Fit is null;
            if (!canCorrect || rest > Significance.Likely * noise)
            {
                context.Note("The earlier calls disagree with live ones beyond the noise, and were not used.");
                context.Ledger.Rewrite(call => call.IsEarlier ? null : call);
                yield break;
            }
            offsets.Add((response, offset));
        }
        offsets.ForEach(each => Correct(each.Response, each.Offset));
    }

    private static double RootMeanSquare(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        return finite.Aggregate(0.0, double.Hypot) / Math.Sqrt(Math.Max(finite.Length, 1));
    }

    /// <summary>By the median, so that one wild call does not count.</summary>
    private static bool Agrees(double[] changes, double noise) =>
        !(Statistics.Median(changes.Select(Math.Abs)) > Significance.Sure * noise);

    private static double[] Changes(Call[] chosen, Points again, Response response) =>
    [
        .. from each in chosen.Index()
           let before = response.Of(each.Item)
           let change = response.Of(again.CallAt(each.Index, each.Item.Point.Length)) - before
           select Math.Abs(change) <= RoundingShare * Math.Abs(before) ? 0 : change,
    ];

    private static Points Again(Call[] chosen, RandomKey seeds)
    {
        var points = new Points(chosen[0].Point.Length) { IsRepeat = true };
        Array.ForEach(chosen, call => points.Add(call.Point, seeds[points.Count].Seed));
        return points;
    }

    /// <summary>Without regard to their values, since the lowest are lucky.</summary>
    private Call[] Choose()
    {
        var wanted = Math.Clamp(context.Budget / CallsPerCheck, FewestChecks, MostChecks);
        var shuffled = earlier.Index().OrderBy(each => random[0][each.Index].Uniform).Select(each => each.Item);
        return [.. shuffled.Take((int)Math.Min(wanted, MostShare * context.Remaining))];
    }

    private double LevelOf(Response response) => context.Noise.LargestDifferenceIn(response) / Math.Sqrt(2);

    private void Correct(Response response, double offset)
    {
        var (what, size) = response == Response.Value
            ? ("value", context.Values.ToUser(offset))
            : ($"output '{context.Criterion.Outputs[response.Index - 1].Name}'", offset);
        context.Note("The earlier calls disagree with live ones: "
            + Invariant($"the {what} now differs by about {size:G2}. They were used with that added."));
        double Corrected(Response own, double result) => own == response ? result + offset : result;
        context.Ledger.Rewrite(call => !call.IsEarlier ? call : call with
        {
            Value = Corrected(Response.Value, call.Value),
            Outputs = [.. call.Outputs.Select((output, i) => Corrected(Response.Output(i), output))],
        });
    }
}
