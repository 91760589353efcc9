using Glissade.Polytopes;

namespace Glissade.Cli.Problems;

/// <summary>Reads <c>[set]</c>, or one part of a product.</summary>
internal sealed class SetSection(Section section, Variables variables)
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly OrderedDictionary<string, Kind> Kinds = new()
    {
        ["simplex"] = new(["total", "lower", "upper", "sum"], set => set.Simplex()),
        ["box"] = new(["lower", "upper"], set => new Box(set.Bounds("lower"), set.Bounds("upper"))),
        ["l1-ball"] = new(["radius", "center"], set => new L1Ball(set.Center, set.Radius)),
        ["l2-ball"] = new(["radius", "center"], set => new L2Ball(set.Center, set.Radius)),
        ["lp-ball"] = new(["p", "radius", "center"], set => set.LpBall()),
        ["k-sparse"] = new(["k", "radius"], set => new KSparse(set.Count, set["k"].Count(), set.Radius)),
        ["nuclear-ball"] = new(["rows", "columns", "radius"], set => set.NuclearBall()),
        ["spectraplex"] = new(["size", "trace"], set => new Spectraplex(set.Side(), set.Number("trace") ?? 1)),
        ["birkhoff"] = new(["size"], set => new Birkhoff(set.Side())),
        ["hull"] = new(["points"], set => set.Hull()),
        ["polytope"] = new(["lower", "upper", "constraints"], set => set.Polytope()),
        ["product"] = new(["parts"], set => set.Product()),
    };

    public static IReadOnlyList<string> Keys { get; } =
        ["kind", .. Kinds.Values.SelectMany(kind => kind.Keys).Distinct()];

    private int Count => variables.Count;

    private double Radius => this["radius"].Number();

    private double[] Center => section["center"]?.Broadcast(Count) ?? new double[Count];

    private Setting this[string key] => section.Required(key);

    public static ConvexSet Read(Section section, Variables variables, bool isPart = false)
    {
        string[] common = isPart ? ["kind", "count"] : ["kind"];
        if (section["kind"] is null)
            section.Allow([.. common.Union(Keys)]);
        var name = section.Required("kind").Choice([.. Kinds.Keys]);
        var (keys, make) = Kinds[name];
        section.Allow([.. common, .. keys]);
        var bound = variables.Bounds.Values.SelectMany(cells => cells).FirstOrDefault(cell => !cell.IsBlank);
        if (bound is not null && name != "product" && !keys.Contains("lower"))
            throw bound.Error($"{bound.Key} is {bound}, but a set of kind \"{name}\" takes no bounds.");
        RequireOrder(variables);
        return section.Checked(() => make(new(section, variables)), variables.Named);
    }

    /// <summary>The set would refuse these too, but could not give the table's line.</summary>
    private static void RequireOrder(Variables variables)
    {
        var bounds = variables.Bounds;
        var pairs = bounds.GetValueOrDefault("lower", []).Zip(bounds.GetValueOrDefault("upper", []));
        foreach (var (lower, upper) in pairs.Where(pair => pair is ({ Value: double l }, { Value: double u }) && l > u))
            throw lower.MustBe($"at most upper, {upper}, or the set is empty");
    }

    private double? Number(string key) => section[key]?.Number();

    /// <summary>From the table, whose blank cells take what the section says, or else the default.</summary>
    private double[] Bounds(string key, double? standard = null)
    {
        var unbounded = standard ?? (key == "lower" ? -Infinity : Infinity);
        var column = variables.Bounds.GetValueOrDefault(key, []);
        var cells = column.All(cell => cell.IsBlank) ? null : column;
        if (cells is null && standard is null)
            return this[key].Broadcast(Count, unbounded);
        if (cells is not null && !cells.Any(cell => cell.IsBlank) && section[key] is { } twice)
            throw twice.Error($"'{key}' is given both here and in {cells[0].File}; keep one.");
        var given = section[key]?.Broadcast(Count, unbounded);
        return [.. Enumerable.Range(0, Count).Select(i => cells?[i] is { IsBlank: false } cell
            ? cell.Number(unbounded)
            : given?[i] ?? standard ?? throw cells![i].Error($"{cells[i].Key} is empty, but a box needs it."))];
    }

    private Simplex Simplex() => new(
        Bounds("lower", 0), Bounds("upper", Infinity), Number("total") ?? 1,
        atMost: section["sum"]?.Choice("exactly", "at-most") == "at-most");

    private LpBall LpBall() => new(Center, this["p"].Number(unbounded: Infinity), Radius);

    private NuclearBall NuclearBall()
    {
        RequireEntries(this["rows"], this["columns"]);
        return new(this["rows"].Count(), this["columns"].Count(), Radius);
    }

    private int Side()
    {
        RequireEntries(this["size"], this["size"]);
        return this["size"].Count();
    }

    private void RequireEntries(Setting rows, Setting columns)
    {
        if ((long)rows.Count() * columns.Count() is var entries && entries != Count)
            throw rows.Error($"{rows} by {columns} makes {entries} entries, but there are {Count} variables.");
    }

    private ConvexHull Hull() => new([.. this["points"].List("points").Select(point => point.Numbers(Count))]);

    private Polytope Polytope()
    {
        var constraints = section["constraints"]?.List("[[set.constraints]] sections") ?? [];
        if ((long)constraints.Count * Count > Limits.Coefficients)
            throw section.Error($"constraints times variables is more than the limit of {Limits.Coefficients}.");
        var places = variables.Names.Index().ToDictionary(each => each.Item, each => each.Index);
        LinearConstraint[] rows = [.. constraints.Select(each => Constraint(each.Section(), places))];
        return new(Bounds("lower", -Infinity), Bounds("upper", Infinity), rows);
    }

    private LinearConstraint Constraint(Section constraint, Dictionary<string, int> places)
    {
        constraint.Allow("coefficients", "at_most", "at_least", "equals");
        var (least, most) = (constraint["at_least"]?.Number(), constraint["at_most"]?.Number());
        // The two inequalities may stand together; any other mix is refused.
        var isRange = least is not null && most is not null && constraint["equals"] is null;
        if (!isRange && constraint.OneOf("at_most", "at_least", "equals") == "equals")
            least = most = constraint.Required("equals").Number();
        if (least > most)
            throw constraint.Required("at_least").MustBe("no more than at_most, or the set is empty");

        var given = constraint.Required("coefficients");
        var coefficients = given.Value is Section ? new double[Count] : given.Numbers(Count);
        foreach (var (name, coefficient) in (given.Value as Section)?.Settings ?? [])
        {
            if (!places.TryGetValue(name, out var place))
            {
                var nearest = Wording.Nearest(name, variables.Names);
                throw coefficient.Error($"there is no variable '{Wording.Excerpt(name)}'; the nearest is '{nearest}'.");
            }
            coefficients[place] = coefficient.Number();
        }
        return constraint.Checked(() => new LinearConstraint(coefficients, least ?? -Infinity, most ?? Infinity));
    }

    private ProductSet Product()
    {
        var parts = this["parts"].List("[[set.parts]] sections").Select(part => part.Section()).ToArray();
        var counts = parts.Select(part => part.Required("count").Count()).ToArray();
        if (counts.Sum(count => (long)count) is var total && total != Count)
            throw this["parts"].Error($"the parts' counts add up to {total}, but there are {Count} variables.");
        var end = 0;
        return new([.. parts.Zip(counts, (part, n) => Read(part, variables.Slice(end..(end += n)), isPart: true))]);
    }

    private sealed record Kind(string[] Keys, Func<SetSection, ConvexSet> Make);
}
