using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Driver;

/// <summary>Gives the search more room whenever its answer nears a bound that the user's set does not have.</summary>
internal sealed class OpenBounds(SolverContext context)
{
    /// <summary>Whether the answer has reached bounds that can go no farther.</summary>
    public bool IsExhausted { get; private set; }

    public bool NeedsRoom => Pressing.Length > 0;

    private int[] Pressing =>
        context.Domain.NearOpenBounds(context.Noise.IsExact ? context.Incumbent.Point : context.Answer);

    /// <summary>Passes on a method's batches until it needs more room.</summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps) =>
        context.Domain.IsOpen ? steps.TakeWhile(_ => !NeedsRoom) : steps;

    /// <summary>
    /// A variable whose start is far too small shows a method no slope. So before an exact run converges, each is tried
    /// at its open bounds.
    /// </summary>
    public IEnumerable<Probes> TryEdges()
    {
        var (domain, points) = (context.Domain, new Points(context.Domain.Dimension));
        for (var side = 0; side < 2 * domain.Dimension && domain.IsOpen && context.Noise.IsExact; side++)
        {
            var (i, isUpper) = (side / 2, side % 2 == 1);
            if (double.IsFinite(domain.UserBound(i, isUpper)))
                continue;
            double[] point = [.. context.Incumbent.Point];
            point[i] = (isUpper ? domain.Upper : domain.Lower)[i];
            context.Region.Project(point);
            yield return points.Clear().Add(point, seed: 0);
        }
    }

    /// <summary>False if no more room is needed, or none is left.</summary>
    public bool TryWiden()
    {
        if (Pressing is not [_, ..] variables)
            return false;
        if (context.Domain.Widen(variables) is { } factors)
            context.ChangeCoordinates(factors);
        else
            IsExhausted = true;
        return !IsExhausted;
    }

    /// <summary>What to tell the user of an answer that has run off towards an open bound.</summary>
    public IEnumerable<string> Warning(double[] answer, StopReason stop)
    {
        var domain = context.Domain;
        var far = Enumerable.Range(0, domain.IsOpen ? answer.Length : 0).Where(k => domain.IsFarOut(k, answer[k]));
        var mayGoOn = stop is StopReason.Budget or StopReason.Time or StopReason.Unbounded;
        if (!mayGoOn || far.ToArray() is not [var i, ..])
            yield break;
        var trend = context.Options.Goal == Goal.Minimize ? "fall" : "rise";
        var place = Invariant($"variable {i + 1} has gone to {domain.ToUser(i, answer[i]):0.##e0}");
        yield return IsExhausted
            ? $"The objective seems to {trend} without end: {place}, and it still improves. The problem is unbounded "
                + "unless that variable is given a bound."
            : $"The objective may {trend} without end: {place}, far from its start. If the problem is not unbounded, "
                + "give that variable a bound or a start of the right size.";
    }
}
