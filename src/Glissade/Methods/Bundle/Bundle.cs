namespace Glissade;

/// <summary>
/// For exact objectives, smooth or not: a proximal bundle method. It pays about d calls for each gradient and keeps
/// them as planes below the objective, which also bound the optimum. It needs memory in proportion to d², and hands
/// over to <see cref="Adaptive"/> under noise or beyond 2,000 variables.
/// </summary>
public sealed class Bundle : Method
{
    private const int MostVariables = 2000;

    // Shares of the improvement so far: a gap that ends the run, and one that is not worth a fresh start.
    private const double Solved = 1e-10, NearlySolved = 1e-6;

    /// <inheritdoc/>
    public override string Name => "bundle";

    internal override IEnumerable<Probes> Steps(Run run)
    {
        if (run.Noise == Noise.None && run.Domain.Freedom <= MostVariables)
            return Descend(run);
        var adaptive = new Adaptive();
        run.MethodName = adaptive.Name;
        run.Note("bundle needs an exact objective and at most 2,000 variables, so adaptive ran in its place.");
        return adaptive.Steps(run);
    }

    /// <summary>Descends until it stalls, and again with a fresh model for as long as that helps.</summary>
    private static IEnumerable<Probes> Descend(Run run)
    {
        var resolution = new Resolution(run);
        foreach (var probes in resolution.Measure())
            yield return probes;

        var basis = Stencil.BasisOf(run.Domain);
        var (value, reach, isConvex) = (run.StartValue, 0.1 * run.Domain.Diameter(), true);
        bool IsWithin(double share) => run.GapAt(value) <= share * (run.StartValue - value);
        for (int attempt = 1, fruitless = 0; fruitless < 2 && !IsWithin(NearlySolved); attempt++)
        {
            var planes = new Planes(run.Domain, resolution, run.Answer, value);
            var descent = new Descent(run, resolution, planes, basis, reach);
            var before = value;
            for (var k = 0L; !descent.HasStalled && !IsWithin(Solved); k++)
            {
                foreach (var probes in descent.Iterate(run.Random[attempt][k]))
                    yield return probes;
                value = planes.Value;
                isConvex &= planes.LooksConvex;
                if (!isConvex)
                    run.Note("The objective is not convex: the answer is a local one, and has no gap.");
                run.LowerBound = isConvex ? Highest(run.LowerBound, descent.LowerBound()) : null;
                run.Advance(planes.Center, value);
            }
            fruitless = value < before - resolution.Noise ? 0 : fruitless + 1;
            reach = 0.01 * run.Domain.Diameter();
        }
    }

    private static double? Highest(double? bound, double another) =>
        double.IsFinite(another) && !(bound >= another) ? another : bound;
}
