using Glissade.Explaining;
using Glissade.Recording;

namespace Glissade.Cli.Runs;

/// <summary>
/// An explanation in a run's folder, with the answer that it is of. These names are the stored format.
/// </summary>
internal sealed record StoredExplanation(
    long Evaluations, double[] X, StoredExplanation.Variable[] Variables, StoredExplanation.Limit[] Limits,
    string[] Notes, Slice[] Slices)
{
    public static StoredExplanation Of(Solution solution) => new(
        solution.Evaluations, solution.X,
        [.. solution.Explanation.Variables.Select(each => new Variable(
            [.. each.Options.Select(option => new Option(option.Calls, option.Loss, option.StandardError))],
            each.Importance, each.Range is var (low, high) ? [low, high] : null, each.Price))],
        [.. solution.Explanation.Limits.Select(each =>
            new Limit(each.Kind, each.Index, each.Name, each.IsUpper, each.IsEquality, each.Bound, each.Price))],
        [.. solution.Explanation.Notes], [.. solution.Explanation.Slices]);

    /// <summary>Whether it is of this answer, and has not been damaged.</summary>
    public bool Explains(Entry.Answer answer) => Evaluations == answer.Evaluations && X.SequenceEqual(answer.X)
        && Variables.Length == X.Length && !Notes.Contains(null)
        && Array.TrueForAll(Variables, each => each?.Options.Contains(null) == false)
        && Array.TrueForAll(
            Limits, each => each is { Index: >= 0 } && (each.Kind != LimitKind.Bound || each.Index < X.Length))
        && Array.TrueForAll(Slices, each => each is { Variable: >= 0, X.Length: > 0 } && each.Variable < X.Length);

    public Explanation ToExplanation() => new()
    {
        Variables = Array.ConvertAll(Variables, each => new ExplainedVariable
        {
            Importance = each.Importance,
            Range = Entry.Range(each.Range),
            Price = each.Price,
            Options = Array.ConvertAll(each.Options, option =>
                new ComparedOption { Calls = option.Calls, Loss = option.Loss, StandardError = option.StandardError }),
        }),
        Limits = Array.ConvertAll(
            Limits, each => new BindingLimit(each.Kind, each.Index, each.Name, each.IsUpper, each.Bound)
            {
                IsEquality = each.IsEquality,
                Price = each.Price,
            }),
        Notes = Notes,
        Slices = Slices,
    };

    internal sealed record Variable(
        Option[] Options, double? Importance = null, double[]? Range = null, double? Price = null);

    internal sealed record Option(long Calls, double? Loss = null, double? StandardError = null);

    internal sealed record Limit(
        LimitKind Kind, int Index, string Name, bool IsUpper, bool IsEquality, double Bound, double? Price = null);
}
