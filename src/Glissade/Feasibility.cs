namespace Glissade;

/// <summary>What the calls at an answer show about limits on outputs.</summary>
public enum Feasibility
{
    /// <summary>They are shown to hold: under noise, the whole interval of each output is within them.</summary>
    Met,

    /// <summary>The calls were too few, or too near a limit, to show either of the others.</summary>
    Unproven,

    /// <summary>One is shown not to hold.</summary>
    Broken,
}
