using Glissade.Tests.Explaining;

namespace Glissade.Tests.Claims;

/// <summary>
/// A small sample of the benchmark. Each bound is one that the stated rate passes in 99 samples of 100.
/// </summary>
public sealed class CalibrationTests
{
    [Fact]
    public void Claims_are_made_and_are_seldom_false()
    {
        // An explanation costs more than its run. Five has no factor in common with the period of the problems' kinds.
        var runs = Seeds.Sample(draw => Verdict.Of(draw, explains: draw % 5 < 2), count: 540);
        (int True, int False) Count(Func<Verdict, bool?> claim) =>
            (runs.Count(run => claim(run) == true), runs.Count(run => claim(run) == false));

        Assert.True(Count(run => run.Met) is ( > 120, <= 10));
        Assert.True(Count(run => run.Converged) is ( > 70, <= 3));
        Assert.True(Count(run => run.Gap) is ( > 25, <= 2));
        Assert.True(Count(run => run.Covers) is ( > 230, <= 30));
        Assert.InRange(Marks.ShareRight(runs.SelectMany(run => run.Marks.Ranges)), 0.93, 1);
        Assert.InRange(Marks.ShareRight(runs.SelectMany(run => run.Marks.Importance)), 0.9, 1);
    }
}
