namespace Glissade;

/// <summary>A point of a <see cref="Solution.Front"/>: no other member is better in every objective.</summary>
public sealed class FrontMember
{
    internal FrontMember() { }

    /// <summary>A point of the set.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>The same by name. Null unless the run is over a <see cref="Glissade.Space"/>.</summary>
    public Parameters? Parameters => Space?.Read(X);

    /// <summary>
    /// The objective at <see cref="X"/>. Under noise this and the outputs are what a model of all the calls predicts.
    /// </summary>
    public double Value { get; internal init; }

    /// <summary>The standard error of that prediction; null for exact objectives.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>A range in which the model puts the true mean with 95%; null for exact objectives.</summary>
    public (double Low, double High)? Interval { get; internal init; }

    /// <summary>Each of <see cref="OptimizerOptions.Outputs"/> at <see cref="X"/>, in order.</summary>
    public IReadOnlyList<MeasuredOutput> Outputs { get; internal init; } = [];

    internal Space? Space { get; init; }
}
