using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// One response over the whole set. A few dozen readings leave its noise and its roughness in doubt, so it is a mixture
/// of processes whose hyperparameters are drawn from their posterior (Snoek, Larochelle and Adams, 2012).
/// </summary>
internal sealed class Surface
{
    // The chain first makes so many sweeps, and then so many for each member. It sees at most so many readings, as
    // each of its steps costs their cube.
    private const int BurnIn = 10, Thinning = 2, MostLearnt = 80;

    // A step grows and shrinks by these factors, so that about 44% are accepted (Roberts and Rosenthal, 2009).
    private const double FirstStep = 1.5, Growth = 1.2, Shrinkage = 0.87;

    // Farther out in the prior, factorisations break down.
    private const double MostDeviate = 3.5;

    // A warp must be nearly straight over the reach of the noise, or it would bias the mean.
    private const double MostBendInNoise = 0.5;

    // An error of so many ranges leaves a reading no weight, and its square does not overflow.
    private const double MostError = 1e6;

    private readonly Prior prior;
    private readonly Readings given;
    private readonly RandomKey random;
    private readonly double least;

    /// <param name="prior">What is known beforehand.</param>
    /// <param name="given">At least one, in the response's own units.</param>
    /// <param name="members">How many processes to mix.</param>
    /// <param name="random">Drives the chain.</param>
    public Surface(Prior prior, Readings given, int members, RandomKey random)
    {
        (this.prior, this.given, this.random, least) = (prior, given, random, given.Values.Min());
        Range = given.Values.Max() - least;
        var unit = Numbers.Scale(Range);
        var readings = new Readings(
            given.Sites, [.. given.Values.Select(value => (value - least) / unit)],
            [.. given.Errors.Select(error => error / unit > MostError ? MostError : error / unit)]);
        var (learnt, memory) = (readings.Thinned(MostLearnt), new Cholesky());
        double Deviance(double[] deviates) =>
            Numbers.Peak(deviates) <= MostDeviate && new Hyperparameters(prior, deviates) is var own
            && own.Warp.Curvature * (readings.TypicalError ?? Math.Sqrt(own.Noise)) <= MostBendInNoise
                ? new WarpedProcess(learnt, own, memory).Deviance + Vec.Dot(deviates, deviates)
                : double.PositiveInfinity;
        var draws = Metropolis(Deviance, Hyperparameters.CountFor(prior.Features), random)
            .Skip(BurnIn).Where((_, k) => k % Thinning == 0).Take(members);
        Members = [.. draws.Select(deviates => new WarpedProcess(readings, new(prior, deviates), new()))];
    }

    public WarpedProcess[] Members { get; }

    /// <summary>How many readings it has.</summary>
    public int Count => given.Values.Length;

    /// <summary>From the least of them to the greatest.</summary>
    public double Range { get; }

    /// <summary>From a member's warped scale to the response's own.</summary>
    public double ToResponse(int member, double height) => least + Range * Members[member].Warp.Inverse(height);

    public Estimate Predict(double[] features)
    {
        var moments = default(Moments);
        foreach (var member in Members)
        {
            // These two points have the moments of a normal law (Julier and Uhlmann, 1997).
            var (mean, deviation) = member.Predict(features);
            moments.Add(member.Warp.Inverse(mean - deviation));
            moments.Add(member.Warp.Inverse(mean + deviation));
        }
        var freedom = Count < MeanEstimate.FewestCalls ? 0 : Math.Max(Count - features.Length, 2);
        return new(least + Range * moments.Mean, Range * Math.Sqrt(moments.Variance), freedom);
    }

    /// <summary>
    /// The reading that fits the others worst, and by how many standard deviations it does. That is judged by a surface
    /// which has not bent to fit it, and by the most lenient member. There must be two readings or more.
    /// </summary>
    public (int Reading, double Deviations) Oddest()
    {
        double[][] surprises = [.. Members.Select(member => member.Surprises())];
        var odd = Enumerable.Range(0, Count).MaxBy(a => Math.Abs(surprises.Sum(own => own[a])));
        var rest = given.Some(Enumerable.Range(0, Count).Where(a => a != odd));
        if (new Surface(prior, rest, Members.Length, random) is not { Range: > 0 } others)
            return (odd, 0);
        var (value, error) = ((given.Values[odd] - others.least) / others.Range, given.Errors[odd] / others.Range);
        return (odd, others.Members.Min(member => Math.Abs(member.Surprise(given.Sites.Each[odd], value, error))));
    }

    /// <summary>A Markov chain whose density has some deviance, after each sweep over the coordinates.</summary>
    private static IEnumerable<double[]> Metropolis(Func<double[], double> deviance, int count, RandomKey random)
    {
        double[] state = new double[count], steps = Numbers.Repeat(FirstStep, count), moves = new double[count];
        var current = deviance(state);
        for (var sweep = 0; ; sweep++)
        {
            random[sweep].FillGaussian(moves);
            for (var i = 0; i < count; i++)
            {
                var before = state[i];
                state[i] += steps[i] * moves[i];
                var proposed = deviance(state);
                var isAccepted = proposed < current - 2 * Math.Log(random[sweep][i].Uniform);
                (state[i], current) = isAccepted ? (state[i], proposed) : (before, current);
                steps[i] *= isAccepted ? Growth : Shrinkage;
            }
            yield return [.. state];
        }
    }
}
