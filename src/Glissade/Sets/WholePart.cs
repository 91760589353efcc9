using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// A box or a simplex with whole variables. Its points have the index of each one's level, and the others in the user's
/// units. The sum of the indices must lie between two whole numbers, so that the others can make up the total.
/// </summary>
internal sealed class WholePart
{
    // Beyond this, doubles skip whole numbers. A bound or a total that is whole but for this rounding counts as whole.
    private const double Largest = 1L << 53, Rounding = 1e-9;

    private const string Remedy = " Use a box, and state the rest as rules.";

    private readonly int first;
    private readonly double[] lower, upper;
    private readonly (int Variable, Levels Levels)[] discrete;
    private readonly int[] continuous = [];
    private readonly double total;
    private readonly bool atMost;

    /// <param name="part">A bounded part of the set.</param>
    /// <param name="first">The index of its first variable in the whole set.</param>
    /// <param name="discrete">Its whole variables, by their index in the whole set.</param>
    public WholePart(ConvexSet part, int first, (int Variable, Levels Levels)[] discrete)
    {
        (this.first, this.discrete, Variables) = (first, discrete, Array.ConvertAll(discrete, each => each.Variable));
        (lower, upper) = part switch
        {
            Box box => (box.Lower.ToArray(), box.Upper.ToArray()),
            Simplex shares => ([.. shares.Lower], [.. shares.Upper]),
            _ => throw Refusal(
                $"Only a box or a simplex can have {Kind}, and variable {Variables[0] + 1} is in another set.{Remedy}"),
        };
        Array.ForEach(discrete, Tighten);
        if (part is not Simplex simplex)
        {
            Set = new Box(ToValues(lower), ToValues(upper));
            return;
        }

        continuous = [.. Enumerable.Range(first, part.Dimension).Except(Variables)];
        (total, atMost) = (simplex.Total, simplex.IsAtMost);
        var sum = LevelsOfSum();
        MostSum = Math.Floor(sum.IndexOf(total - continuous.Sum(Lower)) + Rounding);
        LeastSum = atMost ? LeastSum : Math.Ceiling(sum.IndexOf(total - continuous.Sum(Upper)) - Rounding);
        if (Math.Max(LeastSum, Variables.Sum(Lower)) > Math.Min(MostSum, Variables.Sum(Upper)))
            throw Refusal($"The set has no whole point: no {Kind} within the bounds give the total, {total}.");
        Set = new Simplex(ToValues(lower), ToValues(upper), continuous.Length > 0 ? total : sum.At(MostSum), atMost);
    }

    public int[] Variables { get; }

    /// <summary>The part, with its bounds drawn in to whole numbers.</summary>
    public ConvexSet Set { get; }

    public double LeastSum { get; } = double.NegativeInfinity;

    public double MostSum { get; } = double.PositiveInfinity;

    /// <summary>The variables that share a total with the whole ones.</summary>
    public ReadOnlySpan<int> Continuous => continuous;

    private bool HasSteps => Array.Exists(discrete, each => each.Levels != Levels.Whole);

    private string Kind => HasSteps ? "steps" : "whole numbers";

    public double Lower(int variable) => lower[variable - first];

    public double Upper(int variable) => upper[variable - first];

    /// <summary>The steps that a variable can take in a direction.</summary>
    public double Room(double[] point, int variable, int direction) =>
        direction > 0 ? Upper(variable) - point[variable] : point[variable] - Lower(variable);

    /// <summary>By how much the sum of the whole variables has to change.</summary>
    public double Shortfall(double[] point, double added = 0)
    {
        var sum = double.IsFinite(MostSum) ? Variables.Sum(i => point[i]) + added : 0;
        return Math.Clamp(sum, LeastSum, MostSum) - sum;
    }

    /// <summary>
    /// Rounds a point of the set. If that breaks the total, the variables that were rounded farthest give way (the
    /// method of largest remainders).
    /// </summary>
    public void Round(double[] point)
    {
        var remainders = Array.ConvertAll(Variables, i => point[i]);
        foreach (var (k, i) in Variables.Index())
            remainders[k] -= point[i] = Math.Clamp(Math.Round(point[i]), Lower(i), Upper(i));
        for (var shortfall = Shortfall(point); shortfall != 0;)
        {
            var step = Math.Sign(shortfall);
            var order = Enumerable.Range(0, Variables.Length).OrderByDescending(k => step * remainders[k]);
            foreach (var i in order.Select(k => Variables[k]).Where(i => shortfall != 0 && Room(point, i, step) >= 1))
                (point[i], shortfall) = (point[i] + step, shortfall - step);
        }
        Balance(point);
    }

    /// <summary>Lets the continuous variables make up the total, each in proportion to its room.</summary>
    public void Balance(double[] point)
    {
        if (continuous.Length == 0)
            return;
        var share = ToValues(point.AsSpan(first, lower.Length));
        var missing = total - Numbers.Sum(share);
        if (Math.Abs(missing) <= 4 * Numbers.Epsilon * Vec.Norm1(share) || (atMost && missing > 0))
            return;
        var rooms = Array.ConvertAll(continuous, i => Math.Min(Room(point, i, Math.Sign(missing)), Math.Abs(missing)));
        var room = rooms.Sum();
        for (var k = 0; k < continuous.Length && room > 0; k++)
        {
            var i = continuous[k];
            point[i] = Math.Clamp(point[i] + missing * rooms[k] / room, Lower(i), Upper(i));
        }
    }

    private ArgumentException Refusal(FormattableString message) =>
        Numbers.Refusal(HasSteps ? nameof(OptimizerOptions.Steps) : nameof(OptimizerOptions.IntegerVariables), message);

    private double[] ToValues(ReadOnlySpan<double> own)
    {
        double[] values = [.. own];
        foreach (var (i, levels) in discrete)
            values[i - first] = levels.At(own[i - first]);
        return values;
    }

    /// <summary>Shares can be exchanged one for one only if their steps are equal.</summary>
    private Multiples LevelsOfSum()
    {
        var all = Array.ConvertAll(discrete, each => (Multiples)each.Levels);
        return Array.FindIndex(all, each => each.Step != all[0].Step) is >= 0 and var k
            ? throw Refusal($"Variable {Variables[k] + 1} has another step than others of its simplex.{Remedy}")
            : new(all.Sum(each => each.Origin), all[0].Step);
    }

    private void Tighten((int Variable, Levels Levels) each)
    {
        var (i, least, most) = (each.Variable, Lower(each.Variable), Upper(each.Variable));
        lower[i - first] = Math.Max(Math.Ceiling(each.Levels.IndexOf(least) - Rounding), -Largest);
        upper[i - first] = Math.Min(Math.Floor(each.Levels.IndexOf(most) + Rounding), Largest);
        if (Lower(i) > Upper(i))
            throw Refusal($"The set has no whole point: variable {i + 1} must lie between {least} and {most}.");
    }
}
