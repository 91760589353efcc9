using System.Numerics.Tensors;
using Glissade.Numerics;
using static System.FormattableString;

namespace Glissade.Solving;

/// <summary>
/// What the numbers from a call of a fit mean: its residuals, and their loss. The residual of a missing observation is
/// zero. Any thread may use it.
/// </summary>
internal sealed class FitCriterion
{
    /// <summary>A model of more would have too few samples for even a slope.</summary>
    public const int MostVariables = 100;

    /// <summary>The most residuals, and times variables. The calls that a model keeps then fill about 1 GB.</summary>
    public const long MostResiduals = 1_000_000, MostSlopes = 10_000_000;

    // The most that a model is shown: far above all that matters, and its fourth power does not overflow.
    private const double Largest = 1e60;

    private readonly double[]? observed, errors;
    private readonly int variables, missing;
    private int count;

    /// <param name="options">Valid ones.</param>
    /// <param name="variables">The dimension of the set's affine hull.</param>
    public FitCriterion(FitOptions options, int variables)
    {
        (Loss, observed, errors) = (options.Loss, options.Observed?.ToArray(), options.Errors?.ToArray());
        (this.variables, count) = (variables, (observed ?? errors)?.Length ?? 0);
        missing = observed?.Count(double.IsNaN) ?? 0;
        if (variables > MostVariables)
            throw Numbers.Refusal("Fit", $"A fit takes at most {MostVariables} parameters, but has {variables}.");
        RequireRoomFor(count);
        if (observed is not null && Observations < variables)
        {
            throw Numbers.Refusal(
                nameof(options.Observed),
                $"There are fewer observations ({Observations}) than parameters ({variables}). Add some, or fix some.");
        }
    }

    public Loss Loss { get; }

    /// <summary>The length of every vector of residuals; 0 until it is known.</summary>
    public int Count => count;

    /// <summary>The same, less the missing observations.</summary>
    public int Observations => count - missing;

    public bool HasErrors => errors is not null;

    private string Noun => observed is null ? "residual" : "prediction";

    /// <summary>Over the calls that have residuals, if any has.</summary>
    public static double[]? Mean(IEnumerable<double[]?> calls) => calls.OfType<double[]>().ToArray() switch
    {
        [] => null,
        [var only] => only,
        var all => Rows.Combine(all, Numbers.Repeat(1.0 / all.Length, all.Length)),
    };

    public double LossOf(ReadOnlySpan<double> residuals) => Loss switch
    {
        Loss.Squared => Vec.Dot(residuals, residuals),
        Loss.Absolute => Vec.Norm1(residuals),
        _ => Numbers.Peak(residuals),
    };

    /// <summary>Residuals whose loss is on a method's scale: the same array, unless they are extreme.</summary>
    public double[] InUnitsOf(ValueScale scale, double[] residuals)
    {
        var factor = Loss == Loss.Squared ? Math.Sqrt(scale.SizeFromUser(1)) : scale.SizeFromUser(1);
        return factor == 1 && Numbers.Peak(residuals) <= Largest
            ? residuals
            : Array.ConvertAll(residuals, residual => Math.Clamp(factor * residual, -Largest, Largest));
    }

    /// <summary>Of the loss, in the residuals.</summary>
    public double[] Subgradient(ReadOnlySpan<double> residuals)
    {
        var slopes = new double[residuals.Length];
        if (Loss == Loss.Squared)
            Vec.Scale(residuals, 2, slopes);
        else if (Loss == Loss.Absolute)
            TensorPrimitives.CopySign(Numbers.Repeat(1, slopes.Length), residuals, slopes);
        else if (TensorPrimitives.IndexOfMaxMagnitude(residuals) is var largest)
            slopes[largest] = Math.CopySign(1, residuals[largest]);
        return slopes;
    }

    /// <summary>
    /// The loss of one noisy call holds the variance of its residuals too. So calls at one point count by their
    /// jackknife pseudo-values (Tukey, 1958): the mean of those is the loss of the mean residuals, without bias for
    /// squares, and their spread gives its error. NaN for a call without residuals.
    /// </summary>
    public double[] PseudoValues(IReadOnlyList<double[]?> calls)
    {
        var (mean, made) = (Mean(calls) ?? [], calls.Count(call => call is not null));
        var (whole, others) = (made > 0 ? LossOf(mean) : double.NaN, new double[mean.Length]);
        return [.. calls.Select(call => call is null ? double.NaN : made == 1 ? whole : PseudoValue(call))];

        double PseudoValue(double[] call)
        {
            Vec.Blend(mean, call, -1.0 / (made - 1), others);
            return whole + (made - 1) * (whole - LossOf(others));
        }
    }

    /// <summary>The residuals of a call, or why it has failed. The first sound call settles their number.</summary>
    /// <exception cref="ArgumentException">That number is too large.</exception>
    public (double[]? Residuals, string? Failure) Read(ReadOnlySpan<double> given)
    {
        if (given.IsEmpty || (count > 0 && given.Length != count))
            return (null, WrongLength(given.Length));
        RequireRoomFor(given.Length);
        var residuals = given.ToArray();
        for (var i = 0; i < residuals.Length; i++)
        {
            if (!IsMissing(i) && !double.IsFinite(given[i]))
                return (null, Invariant($"{Noun} {i + 1} was {(double.IsNaN(given[i]) ? "NaN" : "infinite")}"));
            residuals[i] = IsMissing(i) ? 0 : (given[i] - (observed?[i] ?? 0)) / (errors?[i] ?? 1);
        }
        return !double.IsFinite(LossOf(residuals)) ? (null, "the loss of the residuals overflowed")
            : TryExpect(given.Length) ? (residuals, null)
            : (null, WrongLength(given.Length));
    }

    /// <summary>Settles the number of residuals, unless it is another already.</summary>
    public bool TryExpect(int length) => Interlocked.CompareExchange(ref count, length, 0) is var was
        && (was == 0 || was == length);

    /// <summary>What a call gave, by its residuals, to rounding. NaN for a missing observation.</summary>
    public double[] Given(ReadOnlySpan<double> residuals) =>
        [.. residuals.ToArray().Select((residual, i) => residual * (errors?[i] ?? 1) + (observed?[i] ?? 0))];

    public bool IsMissing(int index) => observed is not null && double.IsNaN(observed[index]);

    private string WrongLength(int length) => length == 0 ? $"it gave no {Noun}s"
        : observed is not null
            ? Invariant($"the number of predictions was {length}, but that of observations is {count}")
        : errors is not null ? Invariant($"the number of residuals was {length}, but that of errors is {count}")
        : Invariant($"the number of residuals changed from {count} to {length}");

    private void RequireRoomFor(int residuals)
    {
        if (Math.Min(MostSlopes / Math.Max(variables, 1), MostResiduals) is var most && residuals > most)
        {
            throw Numbers.Refusal(
                "Fit", $"A fit of {variables} parameters takes at most {most} residuals, but has {residuals}.");
        }
    }
}
