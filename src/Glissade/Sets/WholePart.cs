using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// A box or a simplex with whole variables, in the user's units. The sum of the whole ones must lie between two whole
/// numbers, so that the others can make up the total.
/// </summary>
internal sealed class WholePart
{
    // Beyond this, doubles skip whole numbers. A bound or a total that is whole but for this rounding counts as whole.
    private const double Largest = 1L << 53, Rounding = 1e-9;

    private readonly int first;
    private readonly double[] lower, upper;
    private readonly int[] continuous = [];
    private readonly double total;
    private readonly bool atMost;

    /// <param name="part">A bounded part of the set.</param>
    /// <param name="first">The index of its first variable in the whole set.</param>
    /// <param name="variables">Its whole variables, by their index in the whole set.</param>
    public WholePart(ConvexSet part, int first, int[] variables)
    {
        (this.first, Variables) = (first, variables);
        (lower, upper) = part switch
        {
            Box box => (box.Lower.ToArray(), box.Upper.ToArray()),
            Simplex shares => ([.. shares.Lower], [.. shares.Upper]),
            _ => throw Refusal(
                $"Only a box or a simplex can have whole numbers, and variable {variables[0] + 1} is in another set."),
        };
        Array.ForEach(variables, Tighten);
        if (part is not Simplex simplex)
        {
            Set = new Box(lower, upper);
            return;
        }

        continuous = [.. Enumerable.Range(first, part.Dimension).Except(variables)];
        (total, atMost) = (simplex.Total, simplex.IsAtMost);
        MostSum = Math.Floor(total - continuous.Sum(Lower) + Rounding);
        LeastSum = atMost ? LeastSum : Math.Ceiling(total - continuous.Sum(Upper) - Rounding);
        if (Math.Max(LeastSum, variables.Sum(Lower)) > Math.Min(MostSum, variables.Sum(Upper)))
            throw Refusal($"The set has no whole point: no whole numbers within the bounds give the total, {total}.");
        Set = new Simplex(lower, upper, continuous.Length > 0 ? total : MostSum, atMost);
    }

    public int[] Variables { get; }

    /// <summary>The part, with its bounds drawn in to whole numbers.</summary>
    public ConvexSet Set { get; }

    public double LeastSum { get; } = double.NegativeInfinity;

    public double MostSum { get; } = double.PositiveInfinity;

    /// <summary>The variables that share a total with the whole ones.</summary>
    public ReadOnlySpan<int> Continuous => continuous;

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
        var share = point.AsSpan(first, lower.Length);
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

    private static ArgumentException Refusal(FormattableString message) =>
        Numbers.Refusal(nameof(OptimizerOptions.IntegerVariables), message);

    private void Tighten(int variable)
    {
        var (least, most) = (Lower(variable), Upper(variable));
        lower[variable - first] = Math.Clamp(Math.Ceiling(least - Rounding), -Largest, double.PositiveInfinity);
        upper[variable - first] = Math.Clamp(Math.Floor(most + Rounding), double.NegativeInfinity, Largest);
        if (Lower(variable) > Upper(variable))
            throw Refusal($"The set has no whole point: variable {variable + 1} must lie between {least} and {most}.");
    }
}
