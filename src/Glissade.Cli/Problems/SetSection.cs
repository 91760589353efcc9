namespace Glissade.Cli.Problems;

/// <summary>Reads <c>[set]</c>.</summary>
internal static class SetSection
{
    public static ConvexSet Read(Section box, Variables variables)
    {
        box.Allow("kind", "lower", "upper").Required("kind").Choice("box");
        return box.Checked(() => new Box(variables.Count, box.Required("lower").Number(), box.Required("upper").Number()));
    }
}
