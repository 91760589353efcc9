using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Explaining;

/// <summary>The bounds, other limits of the set, rules and limits on outputs that an answer rests on.</summary>
internal sealed class ActiveLimits
{
    // A limit is active within this share of the variables' spans. Under noise a search only nears it.
    private const double ExactNearness = 1e-3, NoisyNearness = 0.02;

    // A limit has a kink if its second difference is this share of the largest change that any variable makes.
    private const double KinkShare = 0.5;

    private readonly Vicinity vicinity;
    private readonly Domain domain;
    private readonly List<(BindingLimit Limit, int Place)> ofSet = [], ofRules = [], ofOutputs = [];

    /// <param name="vicinity">The answer's.</param>
    /// <param name="outputLimits">The limits on outputs that it rests on, by their place in the criterion.</param>
    public ActiveLimits(Vicinity vicinity, IEnumerable<int> outputLimits)
    {
        (this.vicinity, domain) = (vicinity, vicinity.Domain);
        var (center, criterion) = (vicinity.Center, vicinity.Context.Criterion);
        var nearness = NearnessFor(vicinity);
        foreach (var (place, limit) in LimitsOfSet(center).Index())
        {
            var (isUpper, bound) = (limit.IsNearerUpper, limit.IsNearerUpper ? limit.Upper : limit.Lower);
            var isActive = limit.Variable is { } i
                ? Math.Abs(domain.FromUser(i, bound) - center[i]) < nearness * vicinity.Spans[i]
                : limit.Excess >= -nearness;
            var own = limit.Variable is { } variable
                ? new BindingLimit(LimitKind.Bound, variable, name: "", isUpper, bound)
                : new(LimitKind.Set, index: 0, limit.Name, isUpper, bound) { IsEquality = limit.Lower == limit.Upper };
            ofSet.AddRange(isActive ? [(own, place)] : []);
        }

        var touched = from tangent in domain.Rules?.Linearize(center) ?? []
                      let across = tangent.Normal.Zip(vicinity.Spans, (slope, span) => Math.Abs(slope) * span).Max()
                      where tangent.HasSlope && tangent.Excess + nearness * across > 0
                      orderby -tangent.Excess
                      select tangent.Side;
        foreach (var side in touched.DistinctBy(side => domain.Rules!.IndexOf(side)))
        {
            var (rule, isUpper) = (domain.Rules!.RuleOf(side), domain.Rules.IsUpper(side));
            var bound = (isUpper ? rule.AtMost : rule.AtLeast)!.Value;
            ofRules.Add((new(LimitKind.Rule, domain.Rules.IndexOf(side), rule.Name, isUpper, bound)
            {
                IsEquality = rule.IsEquality,
            }, side));
        }

        foreach (var j in outputLimits.DistinctBy(criterion.OutputOf))
        {
            var (output, isUpper) = (criterion.Outputs[criterion.OutputOf(j)], criterion.SideOf(j) > 0);
            var bound = (isUpper ? output.AtMost : output.AtLeast)!.Value;
            ofOutputs.Add((new(LimitKind.Output, criterion.OutputOf(j), output.Name, isUpper, bound)
            {
                IsEquality = criterion.IsEquality(j),
            }, j));
        }
    }

    /// <summary>Those of the set, of the rules, and then those on outputs.</summary>
    public BindingLimit[] All => field ??= [.. ofSet.Concat(ofRules).Concat(ofOutputs).Select(each => each.Limit)];

    /// <summary>Whether any could have a price.</summary>
    public bool HasPrices => !Array.TrueForAll(All, limit => limit.IsKept);

    public static double NearnessFor(Vicinity vicinity) =>
        vicinity.Context.Noise.IsExact ? ExactNearness : NoisyNearness;

    /// <summary>
    /// The continuous variables, but for those that a kink of a limit holds, as an ℓ₁ ball does at zero. The
    /// multipliers follow from the others.
    /// </summary>
    public HashSet<int> SmoothVariables()
    {
        int[] continuous = [.. vicinity.Variables.Where(i => domain.LevelsOf(i) is null)];
        if (!Array.Exists(
            All, limit => limit is { Kind: LimitKind.Rule } or { Kind: LimitKind.Set, IsEquality: false }))
            return [.. continuous];
        var here = Known(vicinity.Center);
        double[] Change(int i, int side)
        {
            double[] moved = [.. vicinity.Center];
            moved[i] += side * NearnessFor(vicinity) * vicinity.Spans[i];
            return moved[i] < domain.Lower[i] || moved[i] > domain.Upper[i]
                ? Numbers.Repeat(double.NaN, here.Length)
                : SlopePair.Minus(Known(moved), here);
        }
        var changes = Array.ConvertAll(continuous, i => (Variable: i, Down: Change(i, -1), Up: Change(i, 1)));
        double[] largest = [.. here.Select((_, j) => changes.Aggregate(
            0.0, (most, each) =>
                double.MaxNumber(most, double.MaxNumber(Math.Abs(each.Down[j]), Math.Abs(each.Up[j])))))];
        return
        [
            .. from each in changes
               where !largest.Where((most, j) => Math.Abs(each.Down[j] + each.Up[j]) > KinkShare * most).Any()
               select each.Variable,
        ];
    }

    /// <summary>For all but those on outputs, a number that rises as it is broken, in the user's units.</summary>
    public double[] Known(double[] point)
    {
        Limit[] limits = ofSet.Exists(each => each.Limit.Kind == LimitKind.Set) ? [.. LimitsOfSet(point)] : [];
        var excesses = ofRules.Count > 0 ? domain.Rules!.Excesses(point) : [];
        double OfSet((BindingLimit Limit, int Place) each) => each.Limit switch
        {
            { Kind: LimitKind.Bound, Index: var i } => domain.ToUser(i, point[i]),
            { IsEquality: true } => 0,
            _ => limits[each.Place].Value,
        } * (each.Limit.IsUpper ? 1 : -1);
        return [.. ofSet.Select(OfSet), .. ofRules.Select(each => each.Limit.IsKept ? 0 : excesses[each.Place])];
    }

    /// <summary>The value and a number for each limit, from those that are known and a call's responses.</summary>
    public double[] Row(double[] known, double[] responses) =>
        [responses[0], .. known, .. ofOutputs.Select(each => responses[1 + each.Place])];

    private IEnumerable<Limit> LimitsOfSet(double[] point)
    {
        double[] user = [.. point];
        domain.ToUser(user, holdBounds: false);
        return domain.Set.LimitsAt(user, orDistance: false);
    }
}
