using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class FormulaTests
{
    private static readonly string[] Names = ["a", "größe", "pipe size", "k.on", "max"];

    [Theory]
    [InlineData("1 + a * größe", 7)]
    [InlineData("10 - a - größe", 5)]
    [InlineData("12 / a / größe", 2)]
    [InlineData("-a^2", -4)]
    [InlineData("a^größe^2", 512)]
    [InlineData("a ** -1 + .5e1", 5.5)]
    [InlineData("(a + größe) * {pipe size} * k.on", 10)]
    [InlineData("max(a, max, 1) + min(a, größe)", 9)]
    [InlineData("sqrt(hypot(3, 4) - 1) + log10(1000) + log(exp(2)) + abs(cos(pi))", 8)]
    [InlineData("round(2.5) + floor(-0.5) + ceil(0.1)", 3)]
    public void A_formula_is_read_as_in_mathematics(string text, double value) =>
        Assert.Equal(value, Formula.Parse(text, Names, [])([2, 3, 4, 0.5, 7]), 1e-12);

    [Theory]
    [InlineData("", "character 1: it ends")]
    [InlineData("a + ", "character 5: it ends where it needs a number")]
    [InlineData("(a + 1", "character 7: it ends where it needs ')'")]
    [InlineData("2a", "character 2: it has 'a' where it needs an operator")]
    [InlineData("a * 1,5", "character 6: it has ',' where it needs an operator; a number has a decimal point")]
    [InlineData("a <= 3", "character 3: a formula has no comparison")]
    [InlineData("a + grösse", "character 5: there is no variable 'grösse'; the nearest is 'größe'")]
    [InlineData("pipe_size", "the nearest is written {pipe size}")]
    [InlineData("a * wood", "character 5: 'wood' is a choice")]
    [InlineData("sqr(a)", "character 1: there is no function 'sqr'; the nearest is 'sqrt'")]
    [InlineData("sqrt(a, a)", "'sqrt' takes one argument")]
    [InlineData("pow(a)", "'pow' takes two arguments.")]
    [InlineData("1e999", "too large")]
    [InlineData("a; rm x", "character 2: it has ';'")]
    public void A_wrong_formula_is_refused_with_its_position(string text, string words) =>
        Assert.Contains(words, Assert.Throws<FormatException>(() => Formula.Parse(text, Names, ["wood"])).Message);

    [Fact]
    public void A_long_formula_is_read_and_a_deep_one_is_refused()
    {
        Assert.Equal(200_000, Formula.Parse(string.Join('+', Enumerable.Repeat("a", 100_000)), Names, [])([2]));
        Assert.Contains(
            "nested", Assert.Throws<FormatException>(() => Formula.Parse(new('(', 99_999), [], [])).Message);
    }
}
