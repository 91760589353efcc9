using Glissade.Numerics;
using Glissade.Solving;
using Glissade.Solving.Scheduling;

namespace Glissade.Sensitivity;

/// <summary>
/// Measures the Jacobian of an exact fit by central differences, whose second differences show their errors. A weak
/// direction drowns in the errors of the strong ones, so it gets a pair of its own, at another length.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="center">Its best call.</param>
/// <param name="kept">The calls to leave.</param>
internal sealed class Differences(SolverContext context, Call center, int kept)
{
    // The first steps, as a share of the variables' sizes: residuals of four digits still show most slopes.
    private const double FirstShare = 2e-3;

    // A size is at least this share of the scale around the answer.
    private const double LeastSize = 0.03;

    // A face is touched within this share of a first step.
    private const double TouchingShare = 0.01;

    // A slope is resolved at so many times its error. If not, it is tried so often again, this much longer or shorter.
    private const double Clearance = 6, LengthFactor = 8;
    private const int MostRetries = 2;

    // A residual is the difference of two numbers about as large as its change over a variable's size.
    private const double RoundingShare = 100 * Numbers.Epsilon / FirstShare;

    private readonly List<Slope?> measured = [];
    private double rounding;

    /// <summary>Null until every direction has been measured once.</summary>
    public Jacobian? Jacobian { get; private set; }

    /// <summary>Whether more calls would resolve no further direction.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Whether some direction could not be measured at all, as calls fail there.</summary>
    public bool HasFailed { get; private set; }

    public IEnumerable<Probes> Steps()
    {
        var space = new TangentSpace(context.Domain, center.Point, Vec.Scaled(Sizes(), TouchingShare * FirstShare));
        if (!CanPayFor(space.Steps.Length))
            yield break;
        foreach (var probes in Measure([.. space.Steps.Select(step => Vec.Scaled(step, 1 / TouchingShare))], space))
            yield return probes;
        if (HasFailed = measured.Contains(null))
            yield break;

        List<Slope> slopes = [.. measured.OfType<Slope>()];
        Jacobian = new(space, center.Residuals!, Clearance) { Limits = Binding(slopes) };
        List<List<Slope>> open = [.. Jacobian.Add(slopes).Select(slope => new List<Slope> { slope })];
        for (var retry = 0; ; retry++)
        {
            Jacobian.Unresolved = [.. open.SelectMany(tries => tries)];
            if ((IsComplete = retry == MostRetries || open.Count == 0) || !CanPayFor(open.Count))
                yield break;
            foreach (var probes in Measure([.. open.Select(NextStep)], space))
                yield return probes;
            Jacobian.Add(measured.OfType<Slope>());
            foreach (var (tries, slope) in open.Zip(measured).Where(each => each.Second is not null))
                tries.Add(slope!);
            open.RemoveAll(tries => Jacobian.Resolved.Contains(tries[^1]));
        }
    }

    /// <summary>A variable that has shrunk far below the scale of its search has its own size, within reason.</summary>
    private double[] Sizes()
    {
        var around = new Neighborhood(context, center.Point, InitialScale.AtStart(context));
        double Size(double x, int i, double scale) =>
            Math.Clamp(context.Domain.IsLog(i) ? 1 : x == 0 ? scale : Math.Abs(x), LeastSize * scale, scale);
        return [.. center.Point.Select((x, i) => Size(x, i, around.SizeOf(i)))];
    }

    private bool CanPayFor(int pairs) => 2 * pairs <= context.Budget - context.Evaluations - kept;

    /// <summary>Longer against rounding, and shorter against curvature, which grows faster than the step.</summary>
    private double[] NextStep(List<Slope> tries)
    {
        List<Slope> byLength = [.. tries.OrderBy(each => Vec.Norm(each.Step))];
        var (shortest, longest) = (byLength[0], byLength[^1]);

        // Rounding is in every bend, so it is no larger than the least.
        var leastBend = Jacobian!.Resolved.Concat(Jacobian.Unresolved).Min(each => Vec.Norm(each.Bend)) + rounding;
        var isCurved = shortest == longest
            ? longest.Error > Clearance * leastBend
            : Vec.Norm(longest.Bend) > LengthFactor * (Vec.Norm(shortest.Bend) + rounding);
        return isCurved ? Vec.Scaled(shortest.Step, 1 / LengthFactor) : Vec.Scaled(longest.Step, LengthFactor);
    }

    /// <summary>A pair for each step, and again for one that has failed, perhaps by chance.</summary>
    private IEnumerable<Probes> Measure(double[][] steps, TangentSpace space)
    {
        var pairs = Array.ConvertAll(steps, step => DifferencePair.Along(step, space));
        measured.Clear();
        measured.AddRange(new Slope?[steps.Length]);
        for (var attempt = 0; attempt < Outcomes.MostFailures; attempt++)
        {
            int[] open = [.. Enumerable.Range(0, steps.Length).Where(k => measured[k] is null)];
            if (open.Length == 0 || !CanPayFor(open.Length))
                break;
            var (calls, dimension) = (new Points(center.Point.Length) { IsRepeat = true }, center.Point.Length);
            var scenarios = context.Stream(RandomStream.Differences)[context.Evaluations];
            foreach (var point in open.SelectMany(k => pairs[k].Points(context, center.Point)))
                calls.Add(point, scenarios[calls.Count].Seed);
            yield return calls;
            foreach (var (i, k) in open.Index())
            {
                measured[k] = pairs[k].Read(
                    context.Criterion, center, calls.CallAt(2 * i, dimension), calls.CallAt(2 * i + 1, dimension));
            }
        }
        if (Jacobian is null && measured.Max(each => each?.Length) is { } longest)
            rounding = RoundingShare * (longest + FirstShare * Vec.Norm(center.Residuals));
        foreach (var slope in measured.OfType<Slope>())
            (slope.Noise, slope.Tilt) = (rounding, Significance.Sure * (rounding + Vec.Norm(slope.Bend)));
    }

    /// <summary>The limits that a step reaches.</summary>
    private int[] Binding(List<Slope> slopes) =>
    [
        .. from j in Enumerable.Range(0, context.Criterion.LimitCount)
           where slopes.Exists(each => Math.Abs(each.Excesses[j]) > -context.Criterion.Excess(j, center.Outputs))
           select j,
    ];
}
