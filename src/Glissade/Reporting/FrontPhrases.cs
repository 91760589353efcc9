using Glissade.Recording;

namespace Glissade.Reporting;

/// <summary>How the summary and the page put a front into words.</summary>
internal static class FrontPhrases
{
    /// <summary>The outputs that are objectives, with their places among all.</summary>
    public static (int Index, Output Output)[] Goals(IReadOnlyList<Output> outputs) =>
        [.. outputs.Index().Where(each => each.Item.Goal is not null)];

    /// <summary>The answer, the best in each objective, and others evenly between, in the order of the value.</summary>
    public static Entry.Member[] Handful(Entry.Answer answer, IReadOnlyList<Output> outputs, int evenly)
    {
        var front = answer.Front ?? [];
        if (front.Length == 0)
            return [];
        var ends = Goals(outputs).Select(goal => front.MinBy(
            member => (goal.Output.Goal == Goal.Maximize ? -1 : 1) * member.Outputs[goal.Index].Value)!);
        var between = Enumerable.Range(0, evenly).Select(k => front[k * (front.Length - 1) / (evenly - 1)]);
        HashSet<Entry.Member> chosen = [.. ends, .. between];
        return Array.FindAll(front, member => chosen.Contains(member) || IsAnswer(member, answer));
    }

    public static bool IsAnswer(Entry.Member member, Entry.Answer answer) => member.X.SequenceEqual(answer.X);

    public static string Figure(double value, double? error) =>
        error > 0 ? Figures.Measured(value, error.Value) : Figures.Number(value, digits: 5);

    public static string Size(Entry.Member[] front) => Figures.Count(front.Length, "member")
        + (front is [{ StandardError: not null }, ..] ? ", predicted from all calls ± a standard error" : "");
}
