using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>
/// What linear minimisation alone tells about a set. Its extremes along the axes give the bounds. Then comes the chord
/// between its extremes along a random direction, orthogonal to all chords so far, until the set is flat that way:
/// the chords span the affine hull. A weighted average of one point from each chord is in the set, and those averages
/// fill a parallelepiped, whose middle and largest ball are the centre and the inner radius.
/// </summary>
internal sealed class OracleGeometry
{
    /// <summary>
    /// A set that is thinner than this share of its width, in some direction, is flat in that direction.
    /// </summary>
    public const double Flat = 1e-10;

    // The numbers that the basis of the hull may hold, and the variables whose bounds are worth looking for.
    private const int Capacity = 1 << 24, MostVariables = 1 << 15;

    // A survey is the same whatever the seed of the run.
    private static readonly RandomKey Random = new(0);

    // Orthonormal vectors that span the hull's directions, or those across it, whichever are fewer.
    private readonly double[][] basis;
    private readonly bool isBasisAcross;

    /// <param name="minimize">In the user's units.</param>
    /// <param name="dimension">The length of a point.</param>
    /// <param name="known">The bounds in the user's units, if they need not be looked for.</param>
    public OracleGeometry(LinearMinimizer minimize, int dimension, Bounds? known)
    {
        void Counted(ReadOnlySpan<double> direction, Span<double> vertex)
        {
            LinearMinimizations++;
            minimize(direction, vertex);
        }

        Bounds = PinAndStretch(known ?? FindBounds(Counted, dimension));
        var chords = new Factorization(dimension, Math.Min(Bounds.Free, Capacity / dimension + 1));
        var middles = FindChords(Bounds.FromUser(Counted), chords);
        AffineDimension = chords.Count;
        Width = FindWidth(Bounds.FromUser(Counted));

        // Chord j, with weight w, keeps two faces of the parallelepiped w / ‖row j of R⁻¹‖ apart. Make those equal.
        var weights = chords.InverseRowNorms();
        var total = weights.Sum();
        Center = middles[0];
        for (var (j, sum) = (0, 0.0); j < AffineDimension; j++)
            Vec.Blend(Center, middles[j], weights[j] / (sum += weights[j]), Center);
        Bounds.Clamp(Center, Center);
        InnerRadius = AffineDimension > 0 ? 1 / (2 * total) : 0;

        isBasisAcross = Bounds.Free - AffineDimension < AffineDimension;
        basis = isBasisAcross ? Complement(chords) : [.. chords.Basis];
    }

    public Bounds Bounds { get; }

    public int AffineDimension { get; }

    public double[] Center { get; }

    public double InnerRadius { get; }

    /// <summary>A bound on the diameter in the 1-norm.</summary>
    public double Width { get; }

    public long LinearMinimizations { get; private set; }

    public void KeepInHull(Span<double> direction)
    {
        Bounds.ClearPinned(direction);
        Span<double> shares = stackalloc double[basis.Length];
        for (var j = 0; j < basis.Length; j++)
            shares[j] = Vec.Dot(basis[j], direction);
        if (!isBasisAcross)
            direction.Clear();
        for (var j = 0; j < basis.Length; j++)
            Vec.Move(direction, isBasisAcross ? -shares[j] : shares[j], basis[j], direction);
    }

    private static Bounds FindBounds(LinearMinimizer minimize, int dimension)
    {
        if (dimension > MostVariables)
            throw TooLarge($"{dimension} variables, and may have {MostVariables}");
        double[] lower = new double[dimension], upper = [.. lower], axis = [.. lower], vertex = [.. lower];
        double Extreme(int i, double sign)
        {
            axis[i] = sign;
            minimize(axis, vertex);
            axis[i] = 0;
            return vertex[i];
        }

        for (var i = 0; i < dimension; i++)
            (lower[i], upper[i]) = (Extreme(i, 1), Extreme(i, -1));
        return new(lower, upper);
    }

    private static ArgumentException TooLarge(string size) => new(
        $"The set is too large to explore by linear minimisation: it has {size}. " +
        "Split it into a product of smaller sets.");

    private static Bounds PinAndStretch(Bounds found)
    {
        for (var i = 0; i < found.Dimension; i++)
        {
            if (found.Range(i) < -1e-6 * Math.Max(Math.Abs(found.Lower[i]), found.Widest))
            {
                throw new InvalidOperationException(
                    $"The set's linear minimisation gave a larger variable {i + 1} when asked for its least value " +
                    "than for its greatest. It must minimise the inner product with the direction, not maximise it.");
            }
        }
        return Bounds.Stretched(found.Lower, found.Upper, rounding: 1e-13);
    }

    /// <summary>
    /// Adds chords to the factorisation and returns their middles or, if there is none, the only point.
    /// </summary>
    private List<double[]> FindChords(LinearMinimizer minimize, Factorization chords)
    {
        List<double[]> middles = [];
        double[] direction = new double[Bounds.Dimension], low = [.. direction], high = [.. direction];
        var magnitude = Math.Sqrt(Bounds.Lower.Select((lower, i) => Bounds.Range(i) > 0 ? lower * lower : 0).Sum());
        var thinnest = Flat * Bounds.Diagonal + 16 * Numbers.Epsilon * magnitude;
        for (var (attempt, misses) = (0, 0); chords.Count < Bounds.Free && misses < 2; attempt++)
        {
            if (chords.IsFull)
                throw TooLarge($"{Bounds.Dimension} variables, and so may have {chords.Count - 1} degrees of freedom");
            Draw(Random[attempt], direction);
            chords.Orthogonalize(direction);
            minimize(direction, low);
            Vec.Scale(direction, -1, direction);
            minimize(direction, high);
            Vec.Subtract(high, low, direction);
            Bounds.ClearPinned(direction);
            misses = chords.TryAppend(direction, thinnest) ? 0 : misses + 1;
            Vec.Blend(low, high, 0.5, low);
            if (misses == 0)
                middles.Add([.. low]);
        }
        return middles.Count > 0 ? middles : [Bounds.Middle()];
    }

    /// <summary>
    /// Twice the farthest that the set gets from the lowest corner of its box, where that distance is linear.
    /// </summary>
    private double FindWidth(LinearMinimizer minimize)
    {
        var farthest = new double[Bounds.Dimension];
        minimize(Numbers.Repeat(-1, Bounds.Dimension), farthest);
        Vec.Subtract(farthest, Bounds.Lower, farthest);
        return 2 * Vec.Norm1(farthest);
    }

    private double[][] Complement(Factorization chords)
    {
        var all = new Factorization(Bounds.Dimension, Bounds.Free - AffineDimension);
        var direction = new double[Bounds.Dimension];
        for (var attempt = -1; !all.IsFull; attempt--)
        {
            Draw(Random[attempt], direction);
            all.Orthogonalize(direction);
            chords.Orthogonalize(direction);
            all.TryAppend(direction, 1e-3);
        }
        return [.. all.Basis];
    }

    private void Draw(RandomKey random, Span<double> direction)
    {
        random.FillGaussian(direction);
        Bounds.ClearPinned(direction);
    }
}
