using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>A fitted model of every objective, on which a <see cref="PredictedFront"/> can be traced.</summary>
internal interface IFrontPredictor
{
    Features Features { get; }

    Member Predict(double[] point);

    /// <summary>Null where it cannot tell.</summary>
    PredictionError? ErrorOf(Member member, Response response);

    /// <summary>Zero if a call there is expected to give a value and to meet the limits.</summary>
    double Violation(Member member);

    /// <summary>A point that may be called, and lies as far beyond a front as it can find from a gap.</summary>
    Member Climb(Gap gap, Maximin front, RandomKey random);
}

/// <summary>How far a prediction may be off.</summary>
/// <param name="Deviation">Its standard deviation.</param>
/// <param name="Relative">The part of that which differs from point to point.</param>
/// <param name="Reach">Half of the width of its 95% interval.</param>
internal readonly record struct PredictionError(double Deviation, double Relative, double Reach);
