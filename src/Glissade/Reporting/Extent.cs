using System.Text.Json.Serialization;
using Glissade.Solving;

namespace Glissade.Reporting;

/// <summary>The least and the greatest value of each variable over the set, which may be infinite.</summary>
/// <param name="Lower">One for each variable.</param>
/// <param name="Upper">One for each variable.</param>
/// <param name="Log">The logarithmic variables, in order.</param>
/// <param name="Whole">The whole variables, in order.</param>
/// <param name="Vast">Those whose range is finite but far beyond their size, in order.</param>
/// <param name="Stepped">Those with a step or listed values, in order.</param>
/// <param name="Labels">The options of each choice.</param>
internal sealed record Extent(
    double[] Lower, double[] Upper, int[]? Log = null, int[]? Whole = null, int[]? Vast = null, int[]? Stepped = null,
    string[][]? Labels = null)
{
    // A bound of so many times a variable's size, or of 1, would squeeze all its values into one place.
    private const double FarBound = 1e3;

    // A bound does not come back from its logarithm exactly.
    private const double Rounding = 1e-12;

    /// <summary>How many variables are no choices.</summary>
    [JsonIgnore]
    public int Numbers => Lower.Length - (Labels?.Length ?? 0);

    /// <summary>The variable of each choice, in order. A problem file has them last.</summary>
    [JsonIgnore]
    public int[] Choices { get => field ?? [.. Enumerable.Range(Numbers, Labels?.Length ?? 0)]; init; }

    /// <summary>The others.</summary>
    [JsonIgnore]
    public int[] NumberIndices => [.. Enumerable.Range(0, Lower.Length).Except(Choices)];

    /// <param name="context">The run.</param>
    /// <param name="labels">The options of each choice.</param>
    public static Extent Of(SolverContext context, IEnumerable<string[]> labels)
    {
        var (domain, all) = (context.Domain, Enumerable.Range(0, context.Domain.Dimension));
        double[] lower = [.. all.Select(i => domain.UserBound(i, isUpper: false))];
        double[] upper = [.. all.Select(i => domain.UserBound(i, isUpper: true))];
        int[] vast = [.. all.Where(i => domain.HasEdge(i) && upper[i] - lower[i] is > FarBound and < double.MaxValue)];
        var options = context.Options;
        return new(
            lower, upper, Sorted(options.LogVariables), Sorted(options.IntegerVariables), Sorted(vast),
            Sorted([.. options.Steps.Keys, .. options.Values.Keys]),
            domain.Choices.Count > 0 ? [.. labels] : null)
        {
            Choices = Sorted(options.ChoiceVariables) ?? [],
        };

        static int[]? Sorted(IReadOnlyList<int> variables) => variables.Count > 0 ? [.. variables.Order()] : null;
    }

    public bool IsLog(int i) => Array.BinarySearch(Log ?? [], i) >= 0;

    public bool IsWhole(int i) => Array.BinarySearch(Whole ?? [], i) >= 0;

    /// <summary>Whether it takes only certain numbers, each of which is shown in full.</summary>
    public bool IsDiscrete(int i) => IsWhole(i) || Array.BinarySearch(Stepped ?? [], i) >= 0;

    /// <summary>The option of a choice at a point. Null for a number.</summary>
    public string? Label(double[] x, int i) =>
        Labels is not null && Array.IndexOf(Choices, i) is >= 0 and var choice
            ? Labels[choice].ElementAtOrDefault((int)(x[i] - Lower[i])) ?? ""
            : null;

    public bool IsVast(int i) => Array.BinarySearch(Vast ?? [], i) >= 0;

    public double Range(int i) => Upper[i] - Lower[i];

    /// <summary>Whether a variable's range says how finely it matters.</summary>
    public bool IsPlain(int i) => double.IsFinite(Range(i)) && !IsLog(i) && !IsDiscrete(i) && !IsVast(i);

    /// <summary>The same, with each open or vast bound closed a little beyond some points.</summary>
    public Extent Around(params double[][] points)
    {
        return this with { Lower = [.. Lower.Select(Closed)], Upper = [.. Upper.Select(Closed)] };

        double Closed(double bound, int i)
        {
            var size = points.Max(x => Math.Abs(x[i]));
            if (double.IsFinite(bound) && !(IsVast(i) && Math.Abs(bound) > FarBound * Math.Max(size, 1)))
                return bound;
            var farthest = bound > 0 ? points.Max(x => x[i]) : points.Min(x => x[i]);
            return farthest + Math.Sign(bound) * (size > 0 ? size / 2 : 1);
        }
    }

    /// <summary>Where a variable lies in its range, which must be closed, from 0 to 1.</summary>
    public double Share(double[] x, int i) => Range(i) == 0 ? 0.5 : Math.Clamp(
        IsLog(i) ? Math.Log(x[i] / Lower[i]) / Math.Log(Upper[i] / Lower[i]) : (x[i] - Lower[i]) / Range(i), 0, 1);

    /// <summary>Whether a variable rests on a bound, which must be closed.</summary>
    public bool Rests(double[] x, int i, bool onUpper) => IsDiscrete(i)
        ? Math.Abs(x[i] - (onUpper ? Upper : Lower)[i]) <= Rounding * Math.Abs(x[i])
        : (onUpper ? 1 - Share(x, i) : Share(x, i)) <= Nearness();

    /// <summary>
    /// The distance, as a share of the range, within which a limit is active: averaged steps never quite reach it.
    /// Where thousands of variables split one total, even an equal share is a small part of the range.
    /// </summary>
    public double Nearness() => Math.Min(1e-4, 0.01 / Lower.Length);
}
