using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Tests.Sets;

public class GeometryTests
{
    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void The_linear_minimum_is_in_the_set_and_no_sampled_point_beats_it(string kind)
    {
        foreach (var specimen in Specimen.Draw(kind))
        {
            for (var trial = 0; trial < 20; trial++)
            {
                // Whole numbers make ties.
                double[] direction =
                    [.. specimen.Direction().Select(entry => trial % 2 == 0 ? entry : Math.Round(entry))];
                var vertex = specimen.Vertex(direction);
                specimen.AssertMember(vertex);

                var rival = vertex.Plus(-specimen.Domain.Diameter(), direction);
                specimen.Domain.Project(rival, rival);
                foreach (var other in new[] { rival, specimen.Member() })
                    Assert.InRange(Vec.Dot(direction, other.Plus(-1, vertex)) / specimen.Domain.Diameter(), -1e-9, 1e3);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Kinds), MemberType = typeof(Specimen))]
    public void The_length_of_a_direction_does_not_matter_and_zero_gives_a_member(string kind)
    {
        foreach (var specimen in Specimen.Draw(kind))
        {
            var (set, direction, zero) = (specimen.Set, specimen.Direction(), new double[specimen.Set.Dimension]);

            Assert.True(set.Contains(set.Vertex(zero), 1e-12));
            foreach (var exponent in new[] { -900, 900 })
                Assert.Equal(set.Vertex(direction), set.Vertex(zero.Plus(Math.ScaleB(1, exponent), direction)));
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void The_inner_ball_and_the_ball_of_a_depth_lie_in_the_set(string kind, bool isOpaque)
    {
        foreach (var specimen in Specimen.Draw(kind, isOpaque))
        {
            var domain = specimen.Domain;
            double[] center = [.. domain.Center];
            Assert.InRange(domain.InnerRadius / domain.Diameter(), 0.01 / domain.AffineDimension, 0.5 + 1e-12);
            for (var trial = 0; trial < 20; trial++)
            {
                // Towards a point just outside from its projection, the boundary is as near as it gets.
                double[] outside = specimen.Near(0.3), point = specimen.Member(), normal = [.. outside];
                domain.Project(outside, normal);
                normal = outside.Plus(-1, normal);
                domain.KeepInHull(normal);
                normal = Vec.Norm(normal) > 1e-3 * domain.Diameter() ? normal : specimen.UnitDirectionInHull();
                Vec.Blend(point, center, specimen.Random.NextDouble(), point);

                specimen.AssertMember(center.Plus(domain.InnerRadius / Vec.Norm(normal), normal), 1e-11);
                specimen.AssertMember(point.Plus(Math.Max(domain.Depth(point), 0) / Vec.Norm(normal), normal), 1e-11);
                Assert.True(domain.Depth(center.Plus(1.01 * domain.Diameter(), specimen.UnitDirectionInHull())) <= 0);
            }
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void Chords_lie_in_the_hull_and_within_the_bounds_and_diameters(string kind, bool isOpaque)
    {
        foreach (var specimen in Specimen.Draw(kind, isOpaque))
        {
            var (domain, trace) = (specimen.Domain, 0.0);
            for (var i = 0; i < domain.Dimension; i++)
            {
                double[] axis = new double[domain.Dimension], zero = [.. axis];
                axis[i] = 1;
                Assert.Equal(domain.Lower[i], specimen.Vertex(axis)[i], 1e-12 * domain.Diameter());
                Assert.Equal(domain.Upper[i], specimen.Vertex(zero.Plus(-1, axis))[i], 1e-12 * domain.Diameter());
                domain.KeepInHull(axis);
                trace += axis[i];

                var direction = specimen.Direction();
                var chord = specimen.Vertex(direction).Plus(-1, specimen.Vertex(zero.Plus(-1, direction)));
                double[] kept = [.. chord];
                domain.KeepInHull(kept);
                Assert.InRange(Vec.Distance(chord, kept), 0, 1e-12 * domain.Diameter());
                Assert.InRange(Vec.Norm(chord), 0, domain.Diameter(2) * (1 + 1e-12));
                Assert.InRange(Vec.Norm1(chord), 0, domain.Diameter(1) * (1 + 1e-12));
            }

            // The trace of a projector is its rank.
            Assert.Equal(domain.AffineDimension, trace, 1e-9);
            Assert.Equal(new Domain(specimen.Known).AffineDimension, domain.AffineDimension);
        }
    }

    [Theory, MemberData(nameof(Specimen.Views), MemberType = typeof(Specimen))]
    public void A_start_is_kept_if_inside_repaired_if_near_and_refused_if_far(string kind, bool isOpaque)
    {
        foreach (var specimen in Specimen.Draw(kind, isOpaque))
        {
            double[] InUserUnits(double[] point)
            {
                specimen.Domain.ToUser(point, holdBounds: false);
                return point;
            }

            double[] center = [.. specimen.Domain.Center], direction = specimen.UnitDirectionInHull();
            var near = InUserUnits(specimen.Vertex(direction).Plus(-1e-5 * specimen.Domain.Diameter(), direction));
            var far = InUserUnits(center.Plus(2 * specimen.Domain.Diameter(), specimen.UnitDirectionInHull()));
            List<string> notes = [];

            Assert.Equal(center, specimen.Domain.AcceptStart(InUserUnits([.. center]), notes.Add));
            Assert.Empty(notes);
            Assert.False(specimen.Set.Contains(near));
            specimen.AssertMember(specimen.Domain.AcceptStart(near, notes.Add));
            Assert.Single(notes);
            Assert.Throws<ArgumentException>("Start", () => specimen.Domain.AcceptStart(far, notes.Add));
        }
    }
}
