namespace Glissade.Tests;

public class ZscgTests
{
    [Fact]
    public void The_theoretical_schedule_has_its_batches_and_steps()
    {
        // On [0, 1] the slope at x = 1, 0, 2/3, 1/3 sends the steps 1, 2/3, 1/2, 2/5 to the vertices 0, 1, 0, 1.
        var steps = History.Of(x => Math.Abs(x[0] - 0.5), new Box(1, 0, 1), new()
        {
            Budget = 650,
            Start = [1],
            DefinedOutside = true,
            Method = new Zscg { Batch = BatchSize.Theory },
        });

        Assert.Equal([2 * 6 * 4, 2 * 6 * 9, 2 * 6 * 16, 2 * 6 * 25], steps.Calls);
        Assert.Equal([0, 2 / 3.0, 1 / 3.0, 0.6], steps.Select(step => step.X[0]), (a, b) => Math.Abs(a - b) < 1e-15);
    }

    [Fact]
    public void Its_differences_are_forward_and_gaussian_with_the_scheduled_step()
    {
        List<double> points = [];

        History.Of(x =>
        {
            points.Add(x[0]);
            return x[0];
        }, new Box(1, -1, 1), new() { Budget = 20_002, DefinedOutside = true, Method = new Zscg { Batch = 10_000 } });

        var (pairs, nu) = (points[1..20_001].Chunk(2).ToList(), 2 / (Math.Pow(6, 1.5) * 2));
        Assert.All(pairs, pair => Assert.Equal(0, pair[1]));
        Assert.Equal(1, pairs.Average(pair => Math.Pow(pair[0] / nu, 2)), 4 * Math.Sqrt(2.0 / 10_000));
        Assert.Equal(3, pairs.Average(pair => Math.Pow(pair[0] / nu, 4)), 4 * Math.Sqrt(96.0 / 10_000));
    }
}
