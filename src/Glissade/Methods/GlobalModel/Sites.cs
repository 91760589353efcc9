using Glissade.Numerics;

namespace Glissade.Methods.GlobalModel;

/// <summary>The features of some points, both by point and with a row for each feature.</summary>
internal sealed class Sites
{
    public Sites(double[][] features)
    {
        Each = features;
        ByFeature.Reset(features is [var first, ..] ? first.Length : 0, features.Length);
        for (var j = 0; j < features.Length; j++)
        {
            for (var i = 0; i < ByFeature.Rows; i++)
                ByFeature[i][j] = features[j][i];
        }
    }

    public double[][] Each { get; }

    public Matrix ByFeature { get; } = new();

    public int Count => Each.Length;
}
