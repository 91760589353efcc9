using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.Paper;

/// <summary>
/// The inner step CG(g, y, η, β): it moves y to a point u of the set with ⟨g + η(u − y), u − v⟩ ≤ β for every v there.
/// </summary>
internal sealed class Sliding(Domain domain, bool asPrinted)
{
    /// <summary>The paper leaves the bound of its loop open.</summary>
    public const int MostSteps = 20_000;

    private readonly double[] start = new double[domain.Dimension];
    private readonly double[] slope = new double[asPrinted ? domain.Dimension : 0];
    private readonly double[] toVertex = new double[asPrinted ? domain.Dimension : 0];

    /// <summary>False if the cap on steps came before the test was passed; y is in the set even then.</summary>
    public bool Step(ReadOnlySpan<double> g, Span<double> y, double eta, double beta)
    {
        if (asPrinted)
            return ConditionalGradient(g, y, eta, beta);

        // Divided by η, the test is that of an inexact projection of y − g / η.
        Vec.Move(y, -1 / eta, g, start);
        return domain.Project(start, y, beta / eta);
    }

    /// <summary>Algorithm 2.</summary>
    private bool ConditionalGradient(ReadOnlySpan<double> g, Span<double> u, double eta, double beta)
    {
        u.CopyTo(start);
        g.CopyTo(slope);
        for (var t = 0; t < MostSteps; t++)
        {
            domain.MinimizeLinear(slope, toVertex);
            Vec.Subtract(toVertex, u, toVertex);
            var gap = -Vec.Dot(slope, toVertex);
            if (gap <= beta)
                return true;
            Vec.Move(u, Math.Min(gap / (eta * Vec.Dot(toVertex, toVertex)), 1), toVertex, u);
            Vec.Subtract(u, start, slope);
            Vec.Move(g, eta, slope, slope);
        }
        return false;
    }
}
