using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class PlaceholdersTests
{
    [Theory]
    [InlineData("{x} b", "{{x}} {b}", "1.0 2.0")]
    [InlineData("{x} b", "-a={x} {b}", "-a=1.0 2.0")]
    [InlineData("{x} b", "{x}", "1.0 2.0")]
    [InlineData("{x} b", "{{x}} {x}", "1.0 1.0 2.0")]
    [InlineData("{x} x", "{{x}} {x}", "1.0 2.0")]
    [InlineData("{seed} {file}", "{{seed}} {seed} {{file}}", "1.0 7 2.0")]
    [InlineData("k_{on} on", "{k_{on}} {on} k_{on}", "1.0 2.0 k_2.0")]
    [InlineData("a} a", "{a}} {a}", "1.0 2.0")]
    [InlineData("{.*} b", "{{.*}} {{b}} {{c}}", "1.0 {2.0} {{c}}")]
    [InlineData("y x", "{x} {y}", "2.0 1.0")]
    public void A_name_with_braces_or_like_a_placeholder_gets_its_own_value(string names, string command, string filled)
    {
        var placeholders = new Placeholders(names.Split(' '), command.Split(' '));

        Assert.Equal(filled.Split(' '), placeholders.FillArguments(command.Split(' '), new([1, 2], 7, "", "")));
        Assert.Empty(placeholders.Unused());
    }
}
