namespace Glissade.Cuts;

/// <summary>The maximum of some planes, each given by its normal and its level at the centre.</summary>
internal class PlaneModel(double[] center)
{
    public double[] Center => center;

    public List<Cut> Planes { get; } = [];

    public Cut Newest => Planes[^1];

    /// <summary>The count of planes added so far, by which their last use is dated.</summary>
    public long Clock { get; protected set; }
}
