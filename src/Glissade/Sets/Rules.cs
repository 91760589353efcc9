using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// The user's rules in the coordinates of a domain. Each limit of one is a <em>side</em>, with an excess that has to be
/// zero or less. Their derivatives are finite differences, of one level in a discrete variable.
/// </summary>
internal sealed class Rules
{
    /// <summary>A gradient takes two evaluations a variable, and a call takes several gradients.</summary>
    public const int MostVariables = 1000;

    // The steps of first and of second differences, as shares of a variable's size, which is at least the third share
    // of its range.
    private const double SlopeStep = 1e-6, BendStep = 1e-4, LeastSize = 1e-3;

    // Equal limits may be missed by the first share of their size, or by the second of the size of the rule's terms.
    // The third share of either is the rounding in a sum of decimals.
    private const double EqualityShare = 1e-10, TermShare = 1e-12, RoundingShare = 1e-14;

    // A rule is smooth over a step if its slope predicts all but this share of its change.
    private const double SmoothShare = 0.02;

    private readonly Domain domain;
    private readonly Rule[] rules;
    private readonly (int Rule, int Sign, double Bound)[] sides;
    private readonly double[] user, values, slacks, roundings;

    public Rules(Domain domain, IReadOnlyList<Rule> rules)
    {
        if (domain.Dimension > MostVariables)
        {
            throw Numbers.Refusal(
                nameof(OptimizerOptions.Rules),
                $"Rules can have at most {MostVariables} variables, but there are {domain.Dimension}.");
        }
        (this.domain, this.rules) = (domain, [.. rules]);
        (user, values) = (new double[domain.Dimension], new double[rules.Count]);
        sides = [.. rules.SelectMany(SidesOf)];
        (slacks, roundings) = (new double[Sides], new double[Sides]);
    }

    public int Sides => sides.Length;

    public Rule RuleOf(int side) => rules[IndexOf(side)];

    public int IndexOf(int side) => sides[side].Rule;

    public bool IsUpper(int side) => sides[side].Sign > 0;

    /// <summary>Sets the tolerances. A limit of zero has no size, so the terms at a point give one.</summary>
    public void Calibrate(double[] point)
    {
        foreach (var (j, tangent) in Linearize(point).Index())
        {
            var terms = tangent.Normal.Select((slope, i) => slope == 0 ? 0 : Math.Abs(slope) * Size(point, i)).Sum();
            var bound = Math.Abs(sides[j].Bound);
            slacks[j] = RuleOf(j).IsEquality ? Math.Max(EqualityShare * bound, TermShare * Numbers.Scale(terms)) : 0;
            roundings[j] = domain.Lattice is null ? 0 : RoundingShare * Math.Max(bound, terms);
        }
    }

    public bool Allow(ReadOnlySpan<double> point) => !Broken(Excesses(point)).Any();

    public IEnumerable<int> Broken(double[] excesses) =>
        Enumerable.Range(0, Sides).Where(j => !(excesses[j] <= slacks[j]));

    /// <summary>In the rules' own units, with NaN where one has no finite value.</summary>
    public double[] Excesses(ReadOnlySpan<double> point)
    {
        var excesses = Evaluate(point);
        for (var j = 0; j < excesses.Length; j++)
        {
            // Among steps, 0.1 + 0.2 is at most 0.3. A continuous variable can give way instead.
            if (excesses[j] > 0 && excesses[j] <= roundings[j] && DependsOnLevelsAlone(j, [.. point], excesses[j]))
                excesses[j] = 0;
        }
        return excesses;
    }

    /// <summary>The tangent of each side at a point, whose discrete variables may lie between their levels.</summary>
    public Tangent[] Linearize(ReadOnlySpan<double> point)
    {
        var at = OnLevels(point);
        var excesses = Excesses(at);
        var normals = Array.ConvertAll(sides, _ => new double[at.Length]);
        foreach (var i in Enumerable.Range(0, at.Length).Where(i => domain.Lower[i] < domain.Upper[i]))
        {
            var (below, above) = (Beside(at, i, -SlopeStep), Beside(at, i, SlopeStep));
            double[] low = Excesses(below), high = Excesses(above);
            for (var j = 0; j < Sides; j++)
            {
                // A rule may have no value on one side.
                var (from, rise) = double.IsNaN(low[j]) ? (at[i], -excesses[j]) : (below[i], -low[j]);
                var (to, end) = double.IsNaN(high[j]) ? (at[i], excesses[j]) : (above[i], high[j]);
                normals[j][i] = (end + rise) / (to - from) is var slope && double.IsFinite(slope) ? slope : 0;
            }
        }
        return [.. normals.Select((normal, j) => new Tangent(j, at, excesses[j], normal))];
    }

    /// <summary>The Hessian of each side in some continuous variables. It is zero where a value is missing.</summary>
    public SymmetricMatrix[] Hessians(ReadOnlySpan<double> point, int[] variables)
    {
        var at = OnLevels(point);
        double[] steps = [.. variables.Select(i => BendStep * Size(at, i))];
        foreach (var (k, i) in variables.Index())
            steps[k] *= at[i] + 2 * steps[k] > domain.Upper[i] ? -1 : 1;
        double[] After(params int[] moves)
        {
            double[] moved = [.. at];
            Array.ForEach(moves, k => moved[variables[k]] += steps[k]);
            return Excesses(moved);
        }

        var (here, once) = (After(), variables.Select((_, k) => After(k)).ToArray());
        var hessians = Array.ConvertAll(sides, _ => new SymmetricMatrix(variables.Length));
        for (var a = 0; a < variables.Length; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                foreach (var (j, twice) in After(a, b).Index())
                {
                    var bend = (twice - once[a][j] - once[b][j] + here[j]) / (steps[a] * steps[b]);
                    hessians[j].Rows[a][b] = hessians[j].Rows[b][a] = double.IsFinite(bend) ? bend : 0;
                }
            }
        }
        return hessians;
    }

    /// <summary>Whether a short step in any continuous variable breaks a side only as its tangent says.</summary>
    public bool AreSmoothAt(double[] point)
    {
        var tangents = Linearize(point);
        return Near(point).All(near => Excesses(near) is var excesses && Broken(excesses).All(j =>
            Math.Abs(excesses[j] - tangents[j].At(near))
            <= SmoothShare * Vec.Norm(tangents[j].Normal) * Vec.Distance(near, point) + slacks[j]));
    }

    private static IEnumerable<(int Rule, int Sign, double Bound)> SidesOf(Rule rule, int index)
    {
        if (rule.AtMost is { } most)
            yield return (index, 1, most);
        if (rule.AtLeast is { } least)
            yield return (index, -1, least);
    }

    private double[] Evaluate(ReadOnlySpan<double> point)
    {
        domain.Checkpoint?.Invoke();
        point.CopyTo(user);
        domain.ToUser(user, holdBounds: true);
        for (var k = 0; k < rules.Length; k++)
            values[k] = rules[k].Function(user) is var value && double.IsFinite(value) ? value : double.NaN;
        return Array.ConvertAll(sides, side => side.Sign * (values[side.Rule] - side.Bound));
    }

    private bool DependsOnLevelsAlone(int side, double[] point, double excess) =>
        Near(point).All(near => Evaluate(near)[side] == excess);

    /// <summary>A short step either way in each continuous variable.</summary>
    private IEnumerable<double[]> Near(double[] point) =>
        from i in Enumerable.Range(0, point.Length)
        where domain.LevelsOf(i) is null && domain.Lower[i] < domain.Upper[i]
        from share in (double[])[-BendStep, BendStep]
        select Beside(point, i, share);

    private double Size(double[] point, int i)
    {
        var range = domain.Upper[i] - domain.Lower[i];
        return Math.Clamp(Math.Abs(domain.ToUser(i, point[i]) / domain.UnitAt(i, point[i])), LeastSize * range, range);
    }

    private double[] OnLevels(ReadOnlySpan<double> point)
    {
        double[] at = [.. point];
        foreach (var i in domain.Lattice?.Variables ?? [])
            at[i] = Beside(at, i, share: 0)[i];
        return at;
    }

    /// <summary>A share of its size away in one variable, or at the next level, but within its bounds.</summary>
    private double[] Beside(double[] point, int i, double share)
    {
        double[] moved = [.. point];
        var to = domain.LevelsOf(i) is { } levels
            ? levels.At(Math.Round(levels.IndexOf(domain.ToUser(i, point[i]))) + Math.Sign(share))
            : (double?)null;
        moved[i] = to is { } level ? domain.FromUser(i, level) : point[i] + share * Size(point, i);
        moved[i] = double.ClampNative(double.IsNaN(moved[i]) ? point[i] : moved[i], domain.Lower[i], domain.Upper[i]);
        return moved;
    }
}

/// <summary>The excess of a side of the <see cref="Rules"/> near a point, to first order.</summary>
internal sealed record Tangent(int Side, double[] Point, double Excess, double[] Normal)
{
    /// <summary>Whether it says where to go. A rule that is only true or false never does.</summary>
    public bool HasSlope => double.IsFinite(Excess) && double.IsNormal(Vec.Norm(Normal));

    public double At(ReadOnlySpan<double> point)
    {
        var offset = new double[point.Length];
        Vec.Subtract(point, Point, offset);
        return Excess + Vec.Dot(Normal, offset);
    }
}
