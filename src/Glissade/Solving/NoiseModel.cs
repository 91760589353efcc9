using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// What is known of the errors in the objective's values: their kind, the spread of calls that repeat a point, and the
/// resolution of values that do repeat.
/// </summary>
internal sealed class NoiseModel(Noise declared, Criterion criterion)
{
    /// <summary>A difference of values is off by at most so many times the <see cref="Error"/> of one.</summary>
    public const double MostErrors = 4;

    /// <summary>Sums taken in another order differ by this share of their size.</summary>
    public const double SummationError = 2e-15;

    // The level follows the last twenty repeats or so, since noise varies over the set.
    private const double Memory = 0.95;

    // Once so many repeats are in, a new one is clipped, so that an outlier cannot set the level.
    private const double RepeatsBeforeClipping = 3;

    // The chance that noisy calls agree: at least the first, at least the second if their value is as round as a count
    // or a rate, and at most the third, so that even a constant objective is taken for exact in the end. It is
    // the third too once noisy calls have been seen to agree.
    private const double LeastCoincidence = 1e-4, RoundCoincidence = 0.2, MostCoincidence = 0.7;
    private const int RoundDigits = 3;

    // About the precision of a float. Differences cannot resolve an optimum with less.
    private const double CoarseShare = 1e-7;

    // The digits in use are read off so many distinct values, and are trusted from half as many on.
    private const int ValuesToRead = 8;

    // For the value and then each limit, the root of a fading sum of squared deviations.
    private readonly double[] spreads = new double[1 + criterion.LimitCount];
    private readonly (double Largest, bool HasAgreed)[] differences = new (double, bool)[1 + criterion.Outputs.Count];
    private double weight, quantum, quantumAt, pointError, steepest;
    private long neighbors, ties;
    private int agreements;
    private bool isRound, hasCoincided;

    /// <summary>The kind that the method is working with. Auto until the first <see cref="Accept"/>.</summary>
    public Noise Kind { get; private set; } = declared;

    /// <summary>The simplest kind that fits the repeats so far.</summary>
    public Noise Evidence { get; private set; } = declared == Noise.Auto ? Noise.None : declared;

    public bool IsDeclared { get; } = declared != Noise.Auto;

    public bool IsExact => Kind == Noise.None;

    /// <summary>Whether a repeat has shown more noise than the method allows for.</summary>
    public bool IsContradicted => Kind != Noise.Auto && Evidence != Kind;

    public bool IsNoisy => Kind is Noise.Seeded or Noise.Independent;

    /// <summary>The chance that noisier values would have agreed as often as those behind the evidence did.</summary>
    public double Doubt => IsDeclared || Evidence == Noise.Independent ? 0 : Math.Pow(Coincidence, agreements);

    /// <summary>The value at the start, which gains are measured from.</summary>
    public double Reference { get; set; } = double.NaN;

    /// <summary>Later values at the start, which show whether the objective drifts.</summary>
    public List<double> StartReadings { get; } = [];

    /// <summary>The standard deviation of calls that repeat a point, in any scenarios.</summary>
    public double Level => LevelOf(response: 0);

    /// <summary>Whether any repeat has measured it. A declared kind says nothing of it.</summary>
    public bool HasLevel => weight > 0;

    /// <summary>The roughness of the values along a short line, whatever their digits say.</summary>
    public double Jitter { get; set; }

    /// <summary>Whether a scenario's value has been seen to jump.</summary>
    public bool HasJumps { get; set; }

    /// <summary>The last digit in use.</summary>
    public double Quantum => quantum;

    /// <summary>The likely error of one value, beside others of its scenario.</summary>
    public double Error =>
        Math.Max(Math.Max(quantum / 2, Jitter), Math.Max(pointError, Kind == Noise.Independent ? Level : 0));

    private double Coincidence => hasCoincided ? MostCoincidence : Math.Clamp(
        (double)ties / (neighbors + 1), isRound ? RoundCoincidence : LeastCoincidence, MostCoincidence);

    /// <summary>The level of the value, for 0, or of the excess over a limit.</summary>
    public double LevelOf(int response) => HasLevel ? spreads[response] / Math.Sqrt(weight) : 0;

    /// <summary>Whether a gain between single calls is more than any luck.</summary>
    public bool IsClear(double gain) => gain > Significance.Clear * Level;

    public double LargestDifferenceIn(Response response) => differences[response.Index].Largest;

    /// <summary>Whether it has never differed between scenarios, and has agreed where it was neither 0 nor 1.</summary>
    public bool IsExactIn(Response response) => differences[response.Index] is (0, HasAgreed: true);

    public void Accept() => Kind = Evidence;

    /// <param name="earlier">A call.</param>
    /// <param name="later">Another at the same point.</param>
    /// <param name="typicalRise">How far the values so far lie above their least, were it needed.</param>
    public void ObserveRepeat(Call earlier, Call later, Func<double> typicalRise)
    {
        for (var k = 0; k < differences.Length; k++)
        {
            var (first, second) = (new Response(k).Of(earlier), new Response(k).Of(later));
            if (Math.Abs(second - first) > SummationError * Math.Abs(second))
                differences[k].Largest = Math.Max(differences[k].Largest, Math.Abs(second - first));
            else
                differences[k].HasAgreed |= earlier.Seed != later.Seed && Math.Abs(second) is not (0 or 1);
        }
        var (difference, sharesSeed) = (Math.Abs(later.Value - earlier.Value), later.Seed == earlier.Seed);
        var differs = difference > SummationError * Math.Abs(later.Value)
            && !(IsExact && difference <= NegligibleShare.ToDescents * typicalRise());
        // An output with a limit or a goal makes a run noisy even if its value is exact.
        int[] limited = [.. criterion.Judged.Skip(1).Select(response => response.Index - 1)];
        differs |= limited.Any(i =>
            Math.Abs(later.Outputs[i] - earlier.Outputs[i]) > SummationError * Math.Abs(later.Outputs[i]));
        var results = limited.Select(i => later.Outputs[i]).Append(later.Value);
        var shown = !differs ? Noise.None : sharesSeed ? Noise.Independent : Noise.Seeded;
        if (shown > Evidence && !IsDeclared)
            (Evidence, hasCoincided, agreements) = (shown, agreements > 0, 0);
        else if (!differs && sharesSeed == (Evidence == Noise.Seeded))
            (agreements, isRound) = (agreements + 1, results.Any(IsRound));

        if (Evidence == Noise.None || (Evidence == Noise.Seeded && sharesSeed))
            return;
        double[] before = criterion.Responses(earlier.Value, earlier.Outputs);
        foreach (var (j, response) in criterion.Responses(later.Value, later.Outputs).Index())
        {
            var deviation = Math.Abs(response - before[j]) / Math.Sqrt(2);
            if (weight >= RepeatsBeforeClipping && LevelOf(j) > 0)
                deviation = Math.Min(deviation, Significance.BeyondLuck * LevelOf(j));
            spreads[j] = double.Hypot(Math.Sqrt(Memory) * spreads[j], deviation);
        }
        weight = Memory * weight + 1;

        static bool IsRound(double result) => Digits.Significant(result) <= RoundDigits;
    }

    /// <summary>Successive values at different points. The more often they tie, the less a repeat proves.</summary>
    public void ObserveNeighbors(double first, double second) =>
        (neighbors, ties) = (neighbors + 1, ties + (first == second ? 1 : 0));

    /// <summary>Reads the last digit in use off fresh values. With significant digits it moves as they do.</summary>
    public void ObserveDigits(ReadOnlySpan<double> values)
    {
        double binary = double.PositiveInfinity, tens = double.PositiveInfinity;
        var (seen, peak) = (0, 0.0);
        for (var i = 0; i < values.Length && seen < ValuesToRead; i++)
        {
            if (!double.IsNormal(values[i]) || values[..i].Contains(values[i]))
                continue;
            binary = Math.Min(binary, Digits.LastBinaryPlace(values[i]));
            tens = Math.Min(tens, Digits.LastDecimalPlace(values[i]));
            (seen, peak) = (seen + 1, Math.Max(peak, Math.Abs(values[i])));
        }
        if (seen == 0)
            return;

        // A few values may all end in zeros by chance, so they raise it only as far as they have grown themselves.
        var isTrusted = 2 * seen >= ValuesToRead || quantum == 0;
        var most = isTrusted ? double.PositiveInfinity : quantum * Math.Max(peak / quantumAt, 1);
        (quantum, quantumAt) = (Math.Min(Math.Max(binary, tens), most), peak);
    }

    /// <summary>A point is rounded too, and that moves the value by its slope.</summary>
    public void ObserveSlope(ReadOnlySpan<double> point, double slope) =>
        (pointError, steepest) = (Numbers.Epsilon * slope * Vec.Norm(point) / 2, Math.Max(steepest, slope));

    /// <summary>Whether the error is far above rounding in doubles, beside the change over some distance.</summary>
    public bool IsCoarse(double distance) => steepest > 0 && Error > CoarseShare * steepest * distance;

    /// <summary>Forgets the level, which may differ in another part of the set.</summary>
    public void ResetLevel()
    {
        Array.Clear(spreads);
        weight = 0;
    }

    /// <summary>Follows the values when they are multiplied by a power of two.</summary>
    public void Rescale(int shift)
    {
        (spreads[0], Reference, steepest) = (Numbers.Shift(spreads[0], shift), Numbers.Shift(Reference, shift), 0);
        differences[0].Largest = Numbers.Shift(differences[0].Largest, shift);
        StartReadings.Clear();
        ResetResolution();
    }

    /// <summary>Forgets the resolution, which may differ in another part of the set.</summary>
    public void ResetResolution() => (Jitter, quantum, pointError) = (0, 0, 0);
}
