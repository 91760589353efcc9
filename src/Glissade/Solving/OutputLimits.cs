namespace Glissade.Solving;

/// <summary>The limits on outputs, as constraints g ≤ 0. An output that is limited on both sides gives two.</summary>
internal sealed class OutputLimits
{
    // No call would hit a single number, so equal limits are this share of their size, or of 1, apart.
    private const double EqualityTolerance = 1e-6;

    // A mean meets a limit unless it is so many standard errors beyond it.
    private const double ToleratedErrors = 2;

    // An output rests on a limit within so many standard errors, plus this share of its way from the start. A
    // start may be very far off, so that way counts for little beyond the output's own size.
    private const double BindingErrors = 3, BindingShare = 0.01;

    private readonly IReadOnlyList<Output> declared;
    private readonly (int Output, double Sign, double Bound)[] constraints;

    public OutputLimits(IReadOnlyList<Output> outputs)
    {
        declared = [.. outputs];
        constraints = [.. declared.SelectMany(ConstraintsOf)];
        BlocksNeighbor = new bool[Count];
    }

    public int Count => constraints.Length;

    /// <summary>For each constraint, whether a whole point next to the answer is better, but breaks it.</summary>
    public bool[] BlocksNeighbor { get; }

    /// <summary>The output that a constraint limits.</summary>
    public int OutputOf(int constraint) => constraints[constraint].Output;

    /// <summary>1 for an upper limit and −1 for a lower one: the slope of g in its output.</summary>
    public double SignOf(int constraint) => constraints[constraint].Sign;

    /// <summary>g, in the units of its output: how far the limit is broken, and negative where it holds.</summary>
    public double Excess(int constraint, ReadOnlySpan<double> outputs) =>
        SignOf(constraint) * (outputs[OutputOf(constraint)] - constraints[constraint].Bound);

    /// <summary>Every g, as a new array.</summary>
    public double[] Excesses(ReadOnlySpan<double> outputs)
    {
        var excesses = new double[Count];
        for (var j = 0; j < Count; j++)
            excesses[j] = Excess(j, outputs);
        return excesses;
    }

    /// <summary>The sum of the broken limits' excesses, each as a share of its limit. Zero if all are met.</summary>
    public double Violation(ReadOnlySpan<double> outputs)
    {
        var total = 0.0;
        for (var j = 0; j < Count; j++)
            total += Violation(j, Excess(j, outputs));
        return total;
    }

    /// <summary>What one excess adds to the total violation.</summary>
    public double Violation(int constraint, double excess) =>
        Math.Max(excess, 0) / (constraints[constraint].Bound is not 0 and var bound ? Math.Abs(bound) : 1);

    public Rank RankOf(double value, ReadOnlySpan<double> outputs) =>
        double.IsNaN(value) ? Rank.Worst : new(Violation(outputs), value);

    /// <summary>The first limited output that is absent or not finite.</summary>
    public Output? Missing(ReadOnlySpan<double> outputs)
    {
        foreach (var (output, _, _) in constraints)
        {
            if (output >= outputs.Length || !double.IsFinite(outputs[output]))
                return declared[output];
        }
        return null;
    }

    /// <summary>Holds measured outputs against their limits. Any of the lists may be empty, if it is unknown.</summary>
    public MeasuredOutput[] Judge(double[] values, double?[] errors, double[] atStart) =>
    [
        .. declared.Select((output, i) =>
        {
            var (value, error) = (i < values.Length ? values[i] : double.NaN, errors.ElementAtOrDefault(i));
            var own = Enumerable.Range(0, Count).Where(j => OutputOf(j) == i);
            var isMet = own.All(j => double.IsFinite(value) && Excess(j, values) <= ToleratedErrors * (error ?? 0));
            var way = i < atStart.Length ? Math.Abs(value - atStart[i]) : 0;
            var size = Math.Min(way, Math.Abs(value) + BindingShare * way);
            var near = BindingErrors * (error ?? 0) + BindingShare * size;
            return new MeasuredOutput(output)
            {
                Value = value,
                StandardError = error,
                IsMet = isMet,
                IsBinding = isMet && own.Any(j => BlocksNeighbor[j] || Excess(j, values) >= -near),
            };
        }),
    ];

    private static IEnumerable<(int Output, double Sign, double Bound)> ConstraintsOf(Output output, int index)
    {
        var room = output.AtLeast == output.AtMost ? EqualityTolerance * Math.Max(Math.Abs(output.AtMost ?? 0), 1) : 0;
        if (output.AtLeast is { } least)
            yield return (index, -1, least - room);
        if (output.AtMost is { } most)
            yield return (index, 1, most + room);
    }
}

/// <summary>The order of calls: those that meet the limits by their value, then the rest by their violation.</summary>
internal readonly record struct Rank(double Violation, double Value) : IComparable<Rank>
{
    public static Rank Worst => new(double.PositiveInfinity, double.PositiveInfinity);

    public bool IsFeasible => Violation == 0;

    public bool Beats(Rank other) =>
        Violation < other.Violation || (Violation == other.Violation && Value < other.Value);

    public int CompareTo(Rank other) => Beats(other) ? -1 : other.Beats(this) ? 1 : 0;
}
