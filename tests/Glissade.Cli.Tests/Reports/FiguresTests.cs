using Glissade.Recording;
using Glissade.Reporting.Page;

namespace Glissade.Cli.Tests;

public class FiguresTests
{
    [Theory]
    [InlineData(509.8217, 6.505, "509.8 ± 6.5")]
    [InlineData(-1520.2549, 0.0123, "-1520.255 ± 0.012")]
    [InlineData(123456.7, 2345.6, "123457 ± 2346")]
    [InlineData(395.04, 5.98, "395.0 ± 6.0")]
    [InlineData(0.0004, 0.25, "0.00 ± 0.25")]
    [InlineData(-0.0004, 0.25, "0.00 ± 0.25")]
    [InlineData(1.23456e-9, 2.1e-12, "1.2346e-9 ± 2.1e-12")]
    public void A_value_has_the_digits_that_its_error_allows(double value, double error, string text) =>
        Assert.Equal(text, Figures.Measured(value, error));

    [Fact]
    public void Dust_is_told_from_a_variable_that_is_small_by_nature()
    {
        double[] x = [0.4, 3e-9, 0, 3e-9];

        var text = Phrases.Variables(x, new([-2, -2, -2, 0], [2, 2, 2, 1e-8]));

        Assert.Equal(["0.4", "~0", "0", "3e-9"], Enumerable.Range(0, x.Length).Select(text));
    }

    [Fact]
    public void Rounding_is_not_shown_as_the_error_of_an_improvement()
    {
        var answer = new Entry.Answer(
            0, 100, 0, 10, "adaptive", Noise.Seeded, [0], Value: 0.0316, StandardError: 0.0016,
            Improvement: 0.090001732160123, ImprovementError: 8e-19);

        Assert.Equal("0.0900017", Phrases.Gain(answer));
        Assert.Equal("from about 0.1216 at the start", Phrases.Start(answer, Goal.Minimize));
    }

    [Theory]
    [InlineData(0, 1999, "0 500 1,000 1,500 2,000")]
    [InlineData(0, 1e6, "0 0.2M 0.4M 0.6M 0.8M 1M")]
    [InlineData(-0.25, 0.21, "-0.2 -0.1 0 0.1 0.2")]
    [InlineData(1e9 + 0.25, 1e9 + 1.75, "1000000000.5 1000000001 1000000001.5")]
    public void The_marks_of_an_axis_are_round_and_can_be_told_apart(double from, double to, string labels) =>
        Assert.Equal(labels.Split(), Axis.Linear([from, to]).Marks.Select(mark => mark.Label));
}
