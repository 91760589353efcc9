namespace Glissade.Solving;

/// <summary>The shares of all gain so far below which a change in value does not matter.</summary>
internal static class NegligibleShare
{
    /// <summary>For a choice between methods or starts.</summary>
    public const double ToPlans = 1e-5;

    /// <summary>For the end of a descent: about the precision of a float, which many models compute in.</summary>
    public const double ToDescents = 1e-7;

    /// <summary>What forward differences leave unresolved.</summary>
    public const double ToDifferences = 1e-11;
}
