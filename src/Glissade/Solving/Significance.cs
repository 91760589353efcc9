namespace Glissade.Solving;

/// <summary>How many standard deviations make a difference count. Every test under noise takes one of these.</summary>
internal static class Significance
{
    /// <summary>For one test, whose mistake costs little: luck passes it once in forty.</summary>
    public const double Likely = 2;

    /// <summary>For a test that a run repeats, or on which it ends.</summary>
    public const double Sure = 3;

    /// <summary>For the most extreme of all calls: normal noise puts none of a million so far out.</summary>
    public const double BeyondLuck = 5;

    /// <summary>Where the deviation is itself known only roughly, from a few repeats.</summary>
    public const double Clear = 10;
}
