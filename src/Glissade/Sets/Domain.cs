using System.Diagnostics;
using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade.Sets;

/// <summary>
/// A set as one run sees it: in coordinates where variables have comparable ranges, with everything a method needs
/// to know about its shape. The widest variable keeps its units, and narrow ones are stretched. Only the members that
/// say so may be called from several threads.
/// </summary>
internal sealed class Domain
{
    /// <summary>Calls within this share of the diameter, such as the probes of a stencil, count as one.</summary>
    public const double SamePlace = 1e-6;

    // What projections and long sums may leave, as a share of the set's size and of its distance from the origin.
    private const double RoundingShare = 1e-9;

    private readonly Truncation truncation;
    private readonly LogScale logs;
    private readonly DiscreteVariables discrete;
    private readonly (int Variable, Levels Levels)[] levels;

    // The paper's methods take constants in the user's units, and so keep those wherever they can.
    private readonly bool evensBox;
    private Shape shape;
    private double[]? offset;

    /// <param name="set">The user's set.</param>
    /// <param name="options">They say which variables are whole or logarithmic, and give open bounds a scale.</param>
    public Domain(ConvexSet set, OptimizerOptions? options = null)
    {
        evensBox = options is { Method.IsReference: false };
        options ??= new() { Budget = 1 };
        options.ValidateVariables(set.Dimension);
        (Set, discrete) = (set, new(set, options));
        (levels, Choices) = ([.. discrete.Levels.Select(each => (each.Key, each.Value))], new(discrete.Choices));
        Rules = options.Rules.Count > 0 ? new(this, options.Rules) : null;
        (truncation, logs) = (new(discrete, options), new(options, Dimension));
        shape = CreateShape();
        if (!IsTruncated)
            return;
        if (options.Start is null)
        {
            var open = Enumerable.Range(0, Dimension)
                .FirstOrDefault(i => double.IsInfinity(UserBound(i, isUpper: true) - UserBound(i, isUpper: false)));
            throw Numbers.Refusal(
                nameof(options.Start),
                $"The set is unbounded, so it needs a start to give it a scale: variable {open + 1} lacks a bound.");
        }
        if (IsOutside(options.Start))
        {
            truncation = new(discrete, options with { Start = this.Nearest([.. options.Start]) });
            shape = CreateShape();
        }
        foreach (var call in options.Earlier.Where(call => call.X.Count == Dimension && set.Contains([.. call.X])))
            truncation.Include(call.X);
        shape = options.Earlier.Count > 0 ? CreateShape() : shape;
    }

    /// <summary>The user's set, in the user's units.</summary>
    public ConvexSet Set { get; }

    public int Dimension => Set.Dimension;

    /// <summary>Null if no variable has levels. All else here describes the set with any number allowed.</summary>
    public Lattice? Lattice { get; private set; }

    /// <summary>All else here describes the set with these pinned at the combination of <see cref="Hold"/>.</summary>
    public Choices Choices { get; }

    /// <summary>Null if there are none. All else here describes the set without them.</summary>
    public Rules? Rules { get; }

    public bool IsSinglePoint => AffineDimension == 0 && Choices.Combinations == 1;

    /// <summary>Whether different steps may well end at the very same point.</summary>
    public bool HasRecurringPoints => Lattice is not null || Choices.Count > 0 || Rules is not null;

    /// <summary>Whether the user's set is unbounded.</summary>
    public bool IsOpen => truncation.IsOpen;

    /// <summary>Whether it is that or vast, so that all else here describes a part of it.</summary>
    public bool IsTruncated => truncation.IsNeeded;

    /// <inheritdoc cref="Truncation.Sizes"/>
    public ReadOnlySpan<double> Sizes => truncation.Sizes;

    /// <summary>Whether it is the user's set, but for its units.</summary>
    public bool IsPlain => !HasRecurringPoints && !IsTruncated && logs.Variables.Length == 0;

    /// <summary>The dimension of the set's affine hull.</summary>
    public int AffineDimension => shape.AffineDimension;

    /// <summary>A point deep inside the set.</summary>
    public ReadOnlySpan<double> Center => shape.Center;

    /// <summary>A ball of this radius about the centre, within the affine hull, lies in the set.</summary>
    public double InnerRadius => shape.InnerRadius;

    /// <summary>The least value of each coordinate over the set; in a large polytope, a bound on it.</summary>
    public ReadOnlySpan<double> Lower => shape.Bounds.Lower;

    /// <summary>The greatest value of each coordinate, likewise.</summary>
    public ReadOnlySpan<double> Upper => shape.Bounds.Upper;

    /// <summary>Whether <see cref="Project"/> has a direct formula, and needs no linear minimisation.</summary>
    public bool HasCheapProjection => shape.HasCheapProjection;

    /// <summary>Whether <see cref="Excludes"/> can tell of every point.</summary>
    public bool KnowsOutside => shape.KnowsOutside;

    /// <summary>Its diameter, as a share of that of its bounds.</summary>
    public double Fill => Diameter() / Vec.Distance(Lower, Upper);

    public long LinearMinimizations => shape.LinearMinimizations;

    /// <summary>All long work of a method passes through here now and then. It may throw, to abandon the run.</summary>
    public Action? Checkpoint { get; set; }

    /// <summary>Pins the choices at the combination of a point, so that a searcher sees only numbers.</summary>
    public void Hold(ReadOnlySpan<double> combination) => (shape as HeldShape)?.Hold(combination);

    public bool IsHeld(ReadOnlySpan<double> point) => Choices.AreSame(point, Center);

    /// <summary>Does something with another combination held.</summary>
    public T Holding<T>(ReadOnlySpan<double> combination, Func<T> act)
    {
        if (IsHeld(combination))
            return act();
        double[] before = [.. Center];
        Hold(combination);
        try
        {
            return act();
        }
        finally
        {
            Hold(before);
        }
    }

    /// <summary>The diameter in the 1-norm or the 2-norm, or a bound on it from above.</summary>
    public double Diameter(int norm = 2) => shape.Diameter(norm);

    /// <summary>The two spans must not overlap.</summary>
    public void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        Checkpoint?.Invoke();
        shape.MinimizeLinear(direction, vertex);
        Debug.Assert(!Excludes(vertex), "A vertex lies in the set.");
    }

    /// <summary>
    /// A point u of the set, near the given one, with ⟨u − point, u − v⟩ ≤ tolerance for every v of the set; by
    /// default the nearest to rounding. False if the cap on steps came first. The two spans may be the same.
    /// </summary>
    public bool Project(ReadOnlySpan<double> point, Span<double> nearest, double tolerance = 0)
    {
        Debug.Assert(Numbers.AreFinite(point), "Only a finite point has a projection.");
        Checkpoint?.Invoke();
        var isWithinTolerance = shape.Project(point, weights: [], nearest, tolerance);
        Debug.Assert(!Excludes(nearest), "A projection lies in the set.");
        return isWithinTolerance;
    }

    /// <summary>
    /// The point u of the set with the least Σ (uᵢ − pointᵢ)² / weightsᵢ, for positive weights. False, with nothing
    /// written, for a set that has no formula for it. The first and last spans may be the same.
    /// </summary>
    public bool TryProject(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest) =>
        shape.TakesWeights && shape.Project(point, weights, nearest, tolerance: 0);

    /// <summary>Makes the whole variables of a point of the set whole, and gives it the options of another.</summary>
    public double[] Snap(double[] point, ReadOnlySpan<double> combination)
    {
        Lattice?.Round(point);
        Choices.Copy(combination, point);
        return point;
    }

    /// <summary>Removes from a direction all that leaves the affine hull. Any thread may call it.</summary>
    public void KeepInHull(Span<double> direction)
    {
        shape.KeepInHull(direction);

        // Little of a random direction may lie in a small hull, and then the rounding that is left is large beside it.
        if (AffineDimension < Math.Min(Dimension, 8))
            shape.KeepInHull(direction);
    }

    /// <summary>An orthonormal basis of the directions of the hull, as close to the axes as the hull allows.</summary>
    public double[][] HullBasis()
    {
        if (AffineDimension == Dimension)
            return [.. Enumerable.Range(0, Dimension).Select(i => Numbers.Axis(i, Dimension))];
        var basis = new Factorization(Dimension, AffineDimension);
        for (var i = 0; i < Dimension && !basis.IsFull; i++)
        {
            Checkpoint?.Invoke();
            var axis = Numbers.Axis(i, Dimension);
            KeepInHull(axis);
            basis.TryAppend(axis, leastDistance: 1e-4);
        }
        return [.. basis.Basis];
    }

    /// <summary>
    /// For a point of the affine hull, the radius of a ball about it that lies in the set, within the hull. It is
    /// zero or less outside the set, and wherever the set has no cheap way to tell.
    /// </summary>
    public double Depth(ReadOnlySpan<double> point) => AffineDimension == 0 ? 0 : shape.Depth(point);

    /// <summary>
    /// Whether a point is outside the set by more than rounding, as far as the bounds, the hull and a cheap formula for
    /// the rest can tell.
    /// </summary>
    public bool Excludes(ReadOnlySpan<double> point)
    {
        var tolerance = RoundingShare * (Diameter() + Vec.Norm(Center));
        offset ??= new double[Dimension];
        if (AffineDimension < Dimension)
        {
            Vec.Subtract(point, Center, offset);
            shape.KeepInHull(offset);
            Vec.Move(Center, 1, offset, offset);
            Choices.Copy(point, offset);
            if (Vec.Distance(offset, point) > tolerance)
                return true;
        }
        return AffineDimension > 0 && shape.Clearance(point) < -tolerance;
    }

    /// <summary>The same for a point in the user's units. One that is ill formed is left to be refused.</summary>
    public bool IsOutside(IReadOnlyList<double> point) => point.Count == Dimension && point.All(double.IsFinite)
        && Excludes([.. point.Select((value, i) => IsLog(i) ? Center[i] : FromUser(i, value))]);

    /// <summary>
    /// For a point of the affine hull, its distance past the listed face that it breaks most, whose outward normal of
    /// length 1 is written. Zero, with a normal of no meaning, if it breaks none or the set lists none.
    /// </summary>
    public double WorstViolation(ReadOnlySpan<double> point, Span<double> normal) =>
        shape.WorstViolation(point, normal);

    /// <summary>Moves a point to the nearest of the set: by distance in the user's units, if the set allows.</summary>
    public void ProjectInUserUnits(Span<double> point)
    {
        if (shape.Bounds.Units is not { } units || !TryProject(point, [.. units.Select(u => 1 / (u * u))], point))
            Project(point, point);
    }

    public bool IsLog(int variable) => logs.Has(variable);

    /// <summary>Null unless the variable is whole, stepped or listed.</summary>
    public Levels? LevelsOf(int variable) => discrete.Levels.GetValueOrDefault(variable);

    /// <summary>
    /// The least or the greatest value of a variable in the user's set and units, which may be infinite.
    /// </summary>
    public double UserBound(int variable, bool isUpper) =>
        Choices.Find(variable) is { } choice ? (isUpper ? choice.Last : choice.First)
        : IsEdge(variable, isUpper) ? truncation.Bound(variable, isUpper)
        : ToUser(variable, (isUpper ? Upper : Lower)[variable]);

    /// <summary>The size that a coordinate has been enlarged to, or else zero.</summary>
    public double FoundSize(int variable) => truncation.IsEnlarged(variable) ? Sizes[variable] / Unit(variable) : 0;

    /// <summary>Whether the user has given a start, and it gives the variable no size.</summary>
    public bool StartsAtZero(int variable) => truncation.StartsAtZero(variable);

    public bool IsWidened(int variable) => truncation.IsWidened(variable);

    /// <summary>Whether a bound is one that the user's set does not have.</summary>
    public bool IsEdge(int variable, bool isUpper) =>
        truncation.IsEdge(variable, ToUser(variable, (isUpper ? Upper : Lower)[variable]));

    public bool HasEdge(int variable) => IsEdge(variable, isUpper: true) || IsEdge(variable, isUpper: false);

    /// <summary>The variables of a point that are near a bound which the user's set does not have.</summary>
    public int[] NearOpenBounds(double[] point) =>
    [
        .. Enumerable.Range(0, IsTruncated ? Dimension : 0)
            .Where(i => truncation.IsNearEdge(i, ToUser(i, point[i]), ToUser(i, Lower[i]), ToUser(i, Upper[i]))),
    ];

    /// <inheritdoc cref="Truncation.IsFarOut"/>
    public bool IsFarOut(int variable, double coordinate) =>
        IsTruncated && truncation.IsFarOut(variable, ToUser(variable, coordinate));

    /// <summary>
    /// Moves the open bounds of some variables outwards, which changes the coordinates. Returns what to multiply each
    /// old coordinate by, or null if the bounds are as far out as they go.
    /// </summary>
    public double[]? Widen(int[] variables)
    {
        if (!variables.All(truncation.CanWiden))
            return null;
        Array.ForEach(variables, truncation.Widen);
        return Reshape();
    }

    /// <summary>Takes some variables to be larger than their start says, and returns the same factors.</summary>
    public double[] Enlarge((int Variable, double Size)[] sizes)
    {
        Array.ForEach(sizes, each => truncation.Enlarge(each.Variable, each.Size));
        return Reshape();
    }

    /// <summary>Converts a point to the user's units, in place. Any thread may call it.</summary>
    public void ToUser(Span<double> point, bool holdBounds)
    {
        ReadOnlySpan<double> given = Choices.Count > 0 ? point.ToArray() : [];
        if (holdBounds)
            shape.Bounds.Clamp(point, point);
        else
            shape.Bounds.RestorePinned(point);
        Choices.Copy(given, point);
        shape.Bounds.ToUser(point);
        foreach (var i in logs.Variables)
            point[i] = logs.ToUser(i, point[i]);

        // A level does not come back from its logarithm exactly.
        foreach (var (i, own) in levels)
            point[i] = own.Nearest(point[i]);
    }

    /// <summary>Converts a point from the user's units, in place. Any thread may call it.</summary>
    public void FromUser(Span<double> point)
    {
        foreach (var i in logs.Variables)
            point[i] = logs.FromUser(i, Math.Max(point[i], double.Epsilon));
        shape.Bounds.FromUser(point);
    }

    /// <summary>Converts one coordinate, and rounds nothing.</summary>
    public double ToUser(int variable, double coordinate) => logs.ToUser(variable, coordinate * Unit(variable));

    public double FromUser(int variable, double value) => logs.FromUser(variable, value) / Unit(variable);

    /// <summary>How fast a variable changes with its coordinate.</summary>
    public double UnitAt(int variable, double coordinate) =>
        Unit(variable) * (IsLog(variable) ? ToUser(variable, coordinate) : 1);

    /// <summary>Converts a gradient from the user's units, in place. Any thread may call it.</summary>
    public void GradientFromUser(Span<double> gradient) => shape.Bounds.ToUser(gradient);

    private double Unit(int variable) => shape.Bounds.Units?[variable] ?? 1;

    private double[] Reshape()
    {
        double[] before = [.. Enumerable.Range(0, Dimension).Select(Unit)];
        double[] held = [.. Center];
        shape = IsTruncated ? CreateShape() : shape;
        Hold(held);
        return [.. before.Select((unit, i) => unit / Unit(i))];
    }

    /// <summary>Closes each part of the set, draws its bounds in to whole numbers, and takes logarithms.</summary>
    private Shape CreateShape()
    {
        List<ConvexSet> parts = [];
        List<WholePart> wholeParts = [];
        var end = 0;
        foreach (var given in discrete.Set.Parts)
        {
            var first = end;
            var part = truncation.Close(given, first..(end += given.Dimension));
            if (Array.FindAll(levels, each => each.Variable >= first && each.Variable < end) is [_, ..] whole)
            {
                wholeParts.Add(new(part, first, whole));
                part = wholeParts[^1].Set;
            }
            parts.Add(logs.Transform(part, first..end));
        }
        Lattice = wholeParts.Count > 0 ? new(this, wholeParts) : null;
        var searched = IsPlain ? discrete.Set : parts is [var only] ? only : new ProductSet(parts);
        var numbers = evensBox && searched is Box box ? box.CreateEvenShape() : searched.CreateShape();
        return Choices.Count > 0 ? new HeldShape(numbers, Choices) : numbers;
    }
}
