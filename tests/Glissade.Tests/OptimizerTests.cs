namespace Glissade.Tests;

public class OptimizerTests
{
    [Fact]
    public void Finds_the_kink_of_an_absolute_value()
    {
        var best = Optimizer.Minimize(x => Math.Abs(x[0] - 0.25), new Box(1, 0, 1), new() { Budget = 2000 });

        Assert.Equal(0.25, best.X[0], 1e-2);
    }
}
