using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Studies;

/// <summary>Which problems and options a study can honour.</summary>
internal static class StudyOptions
{
    public static SolverContext ContextOf(ConvexSet set, OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(set);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        Require.That(options.Method is Auto, options.Method.Name, "auto in a study by hand", nameof(options.Method));
        Require.That(options.Tolerance is null, options.Tolerance, "left out in a study by hand, which has no gap");
        var context = new SolverContext(set, options);
        var (domain, all) = (context.Domain, Enumerable.Range(0, set.Dimension));
        if (all.Where(domain.HasEdge).ToArray() is [var open, ..])
        {
            throw Numbers.Refusal(
                nameof(set), $"A study by hand spreads over the set, so variable {open + 1} needs nearer bounds.");
        }
        RequireAtMost(Features.MostNumbers, "numbers", all.Count(i => domain.Lower[i] < domain.Upper[i]), nameof(set));
        RequireAtMost(Advisor.MostResiduals, "observations", context.Criterion.Fit?.Count ?? 0, nameof(options.Fit));
        if (options is { Workers: > 1 } or { Asynchronous: true } or { TimeLimit: not null } or { Noise: Noise.Seeded })
            context.Note("Workers, a time limit and seeds are for a program, and have no effect on a study by hand.");
        return context;
    }

    private static void RequireAtMost(int most, string what, int count, string name)
    {
        if (count > most)
            throw Numbers.Refusal(name, $"A study by hand takes {most} {what} at most, but has {count}.");
    }
}
