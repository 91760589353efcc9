using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>The objective and then some limits at a point, on the model's scale.</summary>
internal readonly record struct Prediction(double[] Means, double[] Deviations)
{
    /// <summary>The logarithm of the chance that every limit is met.</summary>
    public double LogFeasibility
    {
        get
        {
            var sum = 0.0;
            for (var j = 1; j < Means.Length; j++)
                sum += Gaussian.LogChance(-Means[j] / Deviations[j]);
            return sum;
        }
    }

    /// <summary>With so many standard deviations added to each.</summary>
    public Rank RankAt(double deviations)
    {
        var violation = 0.0;
        for (var j = 1; j < Means.Length; j++)
            violation += Math.Max(Means[j] + deviations * Deviations[j], 0);
        return new(violation, Means[0] + deviations * Deviations[0]);
    }
}
