using System.Globalization;
using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>Steps and listed values.</summary>
public sealed class LevelTests
{
    [Theory]
    [InlineData(0, 0.1, 0.3, 1)]
    [InlineData(0.05, 0.1, 0.35, 2)]
    [InlineData(-1.7, 0.007, 0.302, 3)]
    [InlineData(double.NegativeInfinity, 0.15, 0.3, 2)]
    public void A_step_gives_numbers_as_they_would_be_written(double lower, double step, double nearest, int decimals)
    {
        var options = new OptimizerOptions { Budget = 60, Steps = new Dictionary<int, double> { [0] = step } };
        var model = new Model(
            new Box([lower, 0], [5, 1]), x => [Pow(x[0] - 0.304, 2) + Pow(x[1] - 0.5, 2)],
            options with { Start = double.IsFinite(lower) ? null : [3, 1] });

        Assert.Equal(nearest, model.Solve().X[0]);
        Assert.All(model.Calls, x => Assert.Matches(
            $@"^-?\d+(\.\d{{1,{decimals}}})?$", x[0].ToString(CultureInfo.InvariantCulture)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_listed_values_within_the_bounds_are_called(bool isLog) => Seeds.Most(1e-8, seed =>
    {
        double[] sizes = [35, 15, 22.5, 28, 110, 1e4];
        var model = new Model(new Box([1, 0], [200, 9]), x => [Abs(x[0] - 30) + Pow(x[1] - x[0] / 7, 2)], new()
        {
            Budget = 150,
            Values = new Dictionary<int, IReadOnlyList<double>> { [0] = sizes },
            LogVariables = isLog ? [0] : [],
        }).With(seed: seed);
        var best = model.Solve();
        Assert.All(model.Calls, x => Assert.Contains(x[0], sizes[..^1]));
        return best.Value - 2;
    });

    [Fact]
    public void Shares_in_steps_keep_their_total()
    {
        double[] target = [0.31, 0.14, 0.55];
        var options = new OptimizerOptions { Budget = 80, Steps = Model.All(3).ToDictionary(i => i, _ => 0.05) };
        var model = new Model(new Simplex(3), x => [x.Zip(target, (a, b) => (a - b) * (a - b)).Sum()], options);
        Assert.Equal([0.3, 0.15, 0.55], model.Solve().X);
    }

    [Fact]
    public void What_cannot_hold_is_refused_by_name()
    {
        var box = new Box(2, 0, 1);
        Refused("step of 0", box, new() { Budget = 9, Steps = Steps(0) });
        Refused("is whole, which steps of 0.5", box, new() { Budget = 9, Steps = Steps(0.5), IntegerVariables = [0] });
        Refused("0 plus a multiple of 0.25", box, new() { Budget = 9, Steps = Steps(0.25), Start = [0.3, 0] });
        Refused("another step", new Simplex(2), new() { Budget = 9, Steps = Steps(0.1, 0.2) });
        Refused(
            "no steps within the bounds give the total", new Simplex(2), new() { Budget = 9, Steps = Steps(0.3, 0.3) });
        Refused("state the rest as rules", new L2Ball(2, 1), new() { Budget = 9, Steps = Steps(0.1) });
        Refused("no value between its bounds", box, new() { Budget = 9, Values = Listed(2, 3) });
        Refused("one of its listed values", box, new() { Budget = 9, Values = Listed(0, 1), Start = [0.5, 0] });
        Refused("must be in a box", new Simplex(2), new() { Budget = 9, Values = Listed(0, 1) });

        static Dictionary<int, double> Steps(params double[] steps) => steps.Index().ToDictionary();
        static Dictionary<int, IReadOnlyList<double>> Listed(params double[] values) => new() { [0] = values };
        static void Refused(string words, ConvexSet set, OptimizerOptions options) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(() => new Search(set, options)).Message);
    }
}
