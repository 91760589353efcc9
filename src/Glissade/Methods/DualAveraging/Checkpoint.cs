using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// Checks the steps of a method that never calls its own iterate. At growing intervals the iterate meets the last one
/// that did well, in a few shared scenarios.
/// </summary>
internal sealed class Checkpoint(Leg leg)
{
    // A check takes so many pairs. It is due once the leg's calls have grown by this factor and so many more, so
    // checks take a falling share of them.
    private const int Pairs = 4;
    private const double Growth = 1.3, Spacing = 100;

    // The iterate has lost if it is worse in every pair, and by so many standard errors. By chance that is one in 70,
    // which a long run meets, and going back cuts the radius for good. So a second check has to agree.
    private const double LosingErrors = 4;

    private readonly long began = leg.Context.Evaluations;
    private double due = Spacing;

    public double[] Point { get; } = [.. leg.Start];

    public bool IsDue => leg.Context.Evaluations - began >= due && leg.Remaining > Spacing / 2;

    /// <summary>Whether the iterate of the latest check was clearly worse.</summary>
    public bool HasLost { get; private set; }

    public IEnumerable<Probes> Check(double[] iterate)
    {
        due = Growth * (leg.Context.Evaluations - began) + Spacing;
        HasLost = true;
        for (var check = 0; check < 2 && HasLost; check++)
        {
            var comparer = new Comparer(leg.Context, leg.Random[-4][leg.Context.Evaluations]);
            var (latest, last) = (comparer.At(iterate), comparer.At(Point));
            foreach (var probes in comparer.Measure(Pairs, latest, last))
                yield return probes;
            var losses = last.GainsOver(latest);
            if (check == 0 && Statistics.Median(losses) <= 0)
                iterate.CopyTo(Point);
            HasLost = losses.All(loss => loss > 0) && last.IsLowerThan(latest, LosingErrors);
        }
    }
}
