using System.Numerics.Tensors;
using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>The lowest call of one search, which need not be the run's best.</summary>
internal sealed class LowestCall(double[] start, double value = double.PositiveInfinity)
{
    public double[] Point { get; private set; } = start;

    public double Value { get; private set; } = value;

    /// <summary>Passes on batches, and reads each once it has been answered.</summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            yield return probes;
            if (probes.Count > 0 && TensorPrimitives.MinNumber(probes.Values) is var lowest && lowest < Value)
                (Point, Value) = (probes.Point(probes.Values.IndexOf(lowest), Point.Length), lowest);
        }
    }
}
