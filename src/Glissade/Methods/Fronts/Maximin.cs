using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// How far a point lies beyond a front: the most by which all its scaled objectives could worsen before a member
/// covered it (Balling, 2003; Svenson and Santner, 2016). It is largest in the widest gap, beyond an end, and wherever
/// the front can be pushed on, whether that is convex or not.
/// </summary>
internal sealed class Maximin(FrontScale scale, IEnumerable<Member> members)
{
    /// <summary>A climb rounds the corners of the gain over this share of the spacing of the members.</summary>
    public const double SoftShare = 0.1;

    // Members that are so many softnesses less near than the nearest add nothing to a soft gain.
    private const double Cutoff = 6;

    private readonly List<double[]> places = [.. members.Select(member => scale.Of(member.Objectives))];
    private double[] leads = [];

    public FrontScale Scale => scale;

    public IReadOnlyList<double[]> Places => places;

    public void Add(double[] place) => places.Add(place);

    public double Gain(Member member) => Gain(scale.Of(member.Objectives));

    public double Gain(double[] place)
    {
        Array.Resize(ref leads, places.Count);
        var least = double.PositiveInfinity;
        for (var i = 0; i < leads.Length; i++)
        {
            var (member, lead) = (places[i], double.NegativeInfinity);
            for (var k = 0; k < place.Length; k++)
                lead = double.MaxNative(lead, member[k] - place[k]);
            least = double.MinNative(least, leads[i] = lead);
        }
        return least;
    }

    /// <summary>The same with its corners rounded, and how fast that falls with each objective.</summary>
    public (double Gain, double[] Weights) Soft(double[] place, double softness)
    {
        var (least, weights, total) = (Gain(place), new double[place.Length], 0.0);
        for (var i = 0; i < leads.Length; i++)
        {
            if (leads[i] > least + Cutoff * softness)
                continue;
            var (share, best) = (Math.Exp((least - leads[i]) / softness), 0);
            while (best < place.Length - 1 && places[i][best] - place[best] < leads[i])
                best++;
            (weights[best], total) = (weights[best] + share, total + share);
        }
        return (least - softness * Math.Log(total), Array.ConvertAll(weights, weight => weight / total));
    }

    /// <summary>For each objective, the nearest member that is better in it. An end lacks one.</summary>
    public IEnumerable<(int Index, double Distance)> Neighbors(int member)
    {
        var own = places[member];
        var nearest = Array.ConvertAll(own, _ => (Index: -1, Distance: double.PositiveInfinity));
        for (var i = 0; i < places.Count; i++)
        {
            var distance = FrontScale.Distance(places[i], own);
            for (var k = 0; k < own.Length; k++)
            {
                if (distance < nearest[k].Distance && places[i][k] < own[k])
                    nearest[k] = (i, distance);
            }
        }
        return nearest;
    }
}
