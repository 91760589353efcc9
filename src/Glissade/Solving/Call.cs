namespace Glissade.Solving;

/// <summary>A call as it was answered, in the coordinates of the domain. Nobody changes its arrays.</summary>
/// <param name="Point">Where.</param>
/// <param name="Seed">Its scenario. An earlier call whose seed is not known has a negative one of its own.</param>
/// <param name="Value">Smaller is better, and NaN is a failure.</param>
/// <param name="Outputs">In the user's units.</param>
internal sealed record Call(double[] Point, int Seed, double Value, double[] Outputs)
{
    /// <summary>In a fit, those whose loss is the value. An earlier call may lack them.</summary>
    public double[]? Residuals { get; init; }

    /// <summary>That of the value, in the user's units, if the call has stated one.</summary>
    public double? StandardError { get; init; }

    /// <summary>Whether it was made before the run.</summary>
    public bool IsEarlier { get; init; }

    /// <summary>Whether the run had called the same point before, in another scenario.</summary>
    public bool IsRepeat { get; init; }
}
