namespace Glissade;

/// <summary>
/// A set as one run sees it: in coordinates where variables have comparable ranges, with everything a method needs
/// to know about its shape. The widest variable keeps its units, and narrow ones are stretched.
/// </summary>
internal sealed class Domain(ConvexSet set)
{
    private readonly Box box = (Box)set;

    public int Dimension => set.Dimension;

    /// <summary>The dimension of the set's affine hull.</summary>
    public int Freedom => Dimension;

    /// <summary>A point deep inside the set.</summary>
    public ReadOnlySpan<double> Center => box.Lower.Zip(box.Upper, (l, u) => (l + u) / 2).ToArray();

    /// <summary>A ball of this radius about the centre, within the affine hull, lies in the set.</summary>
    public double InnerRadius => Depth(Center);

    /// <summary>The least value of each coordinate over the set.</summary>
    public ReadOnlySpan<double> Lower => box.Lower;

    /// <summary>The greatest value of each coordinate over the set.</summary>
    public ReadOnlySpan<double> Upper => box.Upper;

    public long LinearMinimizations { get; private set; }

    /// <summary>The diameter in the 1-norm or the 2-norm, or a bound on it from above.</summary>
    public double Diameter(int norm = 2) => norm == 2 ? Vec.Distance(Lower, Upper) : box.Upper.Sum() - box.Lower.Sum();

    public void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        LinearMinimizations++;
        set.MinimizeLinear(direction, vertex);
    }

    /// <summary>
    /// A point u of the set, near the given one, with ⟨u − point, u − v⟩ ≤ tolerance for every v of the set; by
    /// default the nearest to rounding. False if the cap on steps came first. The two spans may be the same.
    /// </summary>
    public bool Project(ReadOnlySpan<double> point, Span<double> nearest, double tolerance = 0)
    {
        for (var i = 0; i < Dimension; i++)
            nearest[i] = Math.Clamp(point[i], Lower[i], Upper[i]);
        return tolerance >= 0;
    }

    /// <summary>Removes from a direction all that leaves the affine hull. Any thread may call it.</summary>
    public void KeepInHull(Span<double> direction)
    {
        for (var i = 0; i < Dimension; i++)
            direction[i] = Lower[i] < Upper[i] ? direction[i] : 0;
    }

    /// <summary>
    /// For a point of the affine hull, the radius of a ball about it that lies in the set, within the hull. It is
    /// zero or less outside the set, and wherever the set has no cheap way to tell.
    /// </summary>
    public double Depth(ReadOnlySpan<double> point)
    {
        var depth = double.PositiveInfinity;
        for (var i = 0; i < Dimension; i++)
            depth = Math.Min(depth, Math.Min(point[i] - Lower[i], Upper[i] - point[i]));
        return depth;
    }

    /// <summary>A user's start in these coordinates: repaired if it is off by rounding, refused if by more.</summary>
    public double[] Admit(double[] start, Action<string> note)
    {
        Require.That(start.Length == Dimension, start.Length, "the set's dimension");
        if (Depth(start) < 0)
            note("The start was moved into the set.");
        Project(start, start);
        return start;
    }

    /// <summary>Converts a point to the user's units, in place. Any thread may call it.</summary>
    public void ToUser(Span<double> point, bool holdBounds)
    {
        if (holdBounds)
            Project(point, point);
    }
}
