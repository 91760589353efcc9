using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Tests.Sets;

public class ProjectionTests
{
    private static readonly double[] Distances = [0, 1e-9, 1e-3, 0.3, 10, 1e8, 1e-6, 1e100, 1];

    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void A_projection_is_a_member_that_no_vertex_improves_however_far_the_point(string kind)
    {
        foreach (var specimen in Specimen.Draw(kind))
        {
            foreach (var diameters in Enumerable.Repeat(Distances, 5).SelectMany(all => all))
            {
                double[] point = specimen.Near(diameters), nearest = [.. point];

                Assert.True(specimen.Domain.Project(nearest, nearest));
                specimen.AssertMember(nearest);
                Assert.InRange(Gap(specimen, nearest.Plus(-1, point), nearest) / (1 + diameters), -1e-11, 1e-11);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void Linear_minimisation_alone_finds_the_same_projection(string kind)
    {
        // Where the boundary is curved, a gap at rounding leaves an error of its square root.
        var isCurved = kind is "l2 ball" or "nuclear ball" or "spectraplex" or "product"
            || kind.StartsWith("lp", StringComparison.Ordinal);
        foreach (var specimen in Specimen.Draw(kind))
        {
            var general = new ActiveSet(specimen.Set.CreateShape());
            foreach (var diameters in Distances.Where(diameters => diameters <= 10))
            {
                double[] point = specimen.Near(diameters), expected = [.. point], actual = [.. point];
                specimen.Domain.Project(point, expected);

                var isDone = general.Project(point, actual, tolerance: 0);
                specimen.AssertMember(actual);
                Assert.True(isDone || isCurved);
                Assert.InRange(Vec.Distance(expected, actual) / specimen.Domain.Diameter(), 0, isCurved ? 1e-3 : 1e-11);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void A_tolerance_bounds_the_gap(string kind, bool isOpaque)
    {
        foreach (var specimen in Specimen.Draw(kind, isOpaque))
        {
            foreach (var share in new[] { 1e-1, 1e-3, 1e-5 })
            {
                double[] point = specimen.Near(1), nearest = [.. point];

                Assert.True(specimen.Domain.Project(point, nearest, share * Math.Pow(specimen.Domain.Diameter(), 2)));
                specimen.AssertMember(nearest);
                Assert.InRange(Gap(specimen, nearest.Plus(-1, point), nearest), -1e-12, share);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void A_weighted_projection_is_optimal_or_declined(string kind)
    {
        foreach (var specimen in Specimen.Draw(kind))
        {
            foreach (var diameters in Distances)
            {
                double[] point = specimen.Near(diameters), nearest = [.. point];
                double[] weights = [.. specimen.Direction().Select(exponent => Math.Pow(1e3, 1 + exponent))];

                if (!specimen.Domain.TryProject(nearest, weights, nearest))
                {
                    Assert.False(specimen.Set is Box or Simplex or L1Ball or KSparse);
                    Assert.Equal(point, nearest);
                    continue;
                }
                specimen.AssertMember(nearest);
                double[] slope = [.. nearest.Plus(-1, point).Zip(weights, (difference, weight) => difference / weight)];
                Assert.InRange(Gap(specimen, slope, nearest) / (1 + diameters), -1e-11, 1e-11);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void A_step_and_a_probe_allocate_nothing(string kind)
    {
        var specimen = new Specimen(kind, isOpaque: false, seed: 0);
        double[][] points = [.. Enumerable.Range(0, 20).Select(_ => specimen.Near(0.5))];
        var scratch = new double[specimen.Set.Dimension];
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var point in points)
            {
                specimen.Domain.Project(point, scratch);
                specimen.Domain.Depth(scratch);
                specimen.Domain.ToUser(scratch, holdBounds: true);
                specimen.Domain.KeepInHull(scratch);
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first rounds fill the scratch space.
        Assert.Equal(0, Enumerable.Range(0, 4).Min(_ => Allocated()));
    }

    /// <summary>The most that a linear function can fall from a point, in squared diameters.</summary>
    private static double Gap(Specimen specimen, double[] slope, double[] point) =>
        Vec.Dot(slope, point.Plus(-1, specimen.Vertex(slope))) / Math.Pow(specimen.Domain.Diameter(), 2);
}
