using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// Calls that a method asks for. It writes its points on demand, in the coordinates of the <see cref="Domain"/>, and
/// holds their values when the method is resumed: smaller is better, and NaN is a failed call.
/// </summary>
internal abstract class Probes
{
    private double[] values = [], outputs = [];
    private (double[]? Residuals, double? StandardError)[] details = [];

    /// <summary>What a method yields when the rest of the budget is no use to it. A raised budget resumes it.</summary>
    public static Probes OutOfBudget { get; } = new Points(dimension: 0);

    /// <summary>Waits for any call that is out. If none is, the budget pays for none.</summary>
    public static Probes Wait => OutOfBudget;

    public int Count
    {
        get;
        protected set
        {
            if (value > values.Length)
            {
                Array.Resize(ref values, Math.Max(value, 2 * values.Length));
                Array.Resize(ref details, IsDirect ? 0 : values.Length);
            }
            field = value;
        }
    }

    public Span<double> Values => values.AsSpan(0, Count);

    /// <summary>The further numbers that each call returns. The driver sets it when it opens the batch.</summary>
    public int OutputCount
    {
        get;
        set
        {
            if (Count * value > outputs.Length)
                Array.Resize(ref outputs, 2 * Count * value);
            field = value;
        }
    }

    /// <summary>Whether the points are a difference quotient apart, so that they fail or answer together.</summary>
    public virtual bool IsStencil => false;

    /// <summary>How many of the first probes go into the ledger, if inside the set. One stands for a stencil.</summary>
    public virtual int RecordedCount => IsStencil ? Math.Min(Count, 1) : Count;

    public virtual Placement Placement => Placement.Inside;

    /// <summary>Whether rounding could carry a point of the set over a bound, so that it has to be clamped.</summary>
    public virtual bool MayGrazeBounds => Placement == Placement.Inside;

    public virtual bool MayGrazeBoundsAt(int index) => MayGrazeBounds;

    /// <summary>Differs from <see cref="Placement"/> if these probes only gather those of others.</summary>
    public virtual Placement PlacementOf(int index) => Placement;

    /// <summary>Whether they go to the driver as they are, at no cost a call. Only the paper's methods' do.</summary>
    public virtual bool IsDirect => false;

    /// <summary>Whether a call has to be made even if its outcome seems to be known.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>Whether there is no call at this place.</summary>
    public virtual bool IsVacant(int index) => false;

    /// <summary>Any thread may ask for any point, any number of times.</summary>
    public abstract void WritePoint(int index, Span<double> point);

    public abstract int Seed(int index);

    public Span<double> Outputs(int index) => outputs.AsSpan(index * OutputCount, OutputCount);

    /// <summary>In a fit, those of a call that has been made and gave a value. Nobody changes the array.</summary>
    public double[]? Residuals(int index) => DetailsOf(index).Residuals;

    /// <summary>What such a call has stated, if anything, in the user's units.</summary>
    public double? StandardError(int index) => DetailsOf(index).StandardError;

    /// <summary>For a layer that has had the call made in another batch.</summary>
    public void Fill(int index, Probes made, int at)
    {
        Fill(index, made.Values[at], made.Outputs(at));
        SetDetails(index, made.Residuals(at), made.StandardError(at));
    }

    /// <summary>For one that knows its outcome, but no residuals.</summary>
    public void Fill(int index, double value, ReadOnlySpan<double> results)
    {
        (Values[index], OutputCount) = (value, results.Length);
        results.CopyTo(Outputs(index));
        SetDetails(index, residuals: null, standardError: null);
    }

    public void SetDetails(int index, double[]? residuals, double? standardError)
    {
        if (!IsDirect)
            details[index] = (residuals, standardError);
    }

    /// <summary>Is told, on any thread, that a call's value and outputs have been written.</summary>
    public virtual void OnAnswered(int index) { }

    /// <summary>A copy of a call that has been answered.</summary>
    public Call CallAt(int index, int dimension) => CallAt(index, Point(index, dimension), Seed(index));

    /// <summary>The same, for one who knows where it was made.</summary>
    public Call CallAt(int index, double[] point, int seed) => new(point, seed, Values[index], [.. Outputs(index)])
    {
        Residuals = Residuals(index),
        StandardError = StandardError(index),
    };

    public double[] Point(int index, int dimension)
    {
        var point = new double[dimension];
        WritePoint(index, point);
        return point;
    }

    /// <summary>Where an objective leaves its gradient, in the user's units. Empty if none is wanted.</summary>
    public virtual Span<double> Gradient(int index) => [];

    private (double[]? Residuals, double? StandardError) DetailsOf(int index) =>
        double.IsNaN(Values[index]) || IsDirect ? default : details[index];
}

/// <summary>Where a batch of probes lies.</summary>
internal enum Placement
{
    Inside,

    /// <summary>In the set's affine hull, and perhaps outside the set.</summary>
    InHull,

    OffHull,
}
