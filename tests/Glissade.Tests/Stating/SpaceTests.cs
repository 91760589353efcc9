using static System.Math;

namespace Glissade.Tests.Stating;

public sealed class SpaceTests
{
    private static readonly Space Tuning = new Space()
        .WithChoice("day", [DayOfWeek.Monday, DayOfWeek.Friday, DayOfWeek.Sunday])
        .WithReal("rate", 1e-4, 1, log: true)
        .WithInteger("depth", 1, 9, step: 2)
        .WithVector("shares", new Simplex(2), step: 0.1)
        .WithValues("pipe", [15, 22, 28])
        .WithRule("size", p => p.Get<int>("depth") * p.Get<double>("pipe"), atMost: 120);

    private static readonly Dictionary<string, object?> Best = new()
    {
        ["day"] = DayOfWeek.Friday,
        ["rate"] = 0.01,
        ["depth"] = 5,
        ["shares"] = (double[])[0.3, 0.7],
        ["pipe"] = 22.0,
    };

    [Fact]
    public void The_objective_and_the_answer_have_each_parameter_by_name_in_its_own_type()
    {
        var best = Tuning.Minimize(Loss, new() { Budget = 400 });

        var found = best.Parameters!;
        Assert.Equal(0, best.Failures);
        Assert.Equal(Best.Keys, found.Names);
        Assert.Equal(0.01, found.Get<double>("rate"), 1e-4);
        Assert.All(found.Names.Except(["rate"]), name => Assert.Equal(Best[name], found[name]));
        Assert.Matches(@"^day = Friday, rate = \S+, depth = 5, shares = \[0.3, 0.7\], pipe = 22$", $"{found}");
    }

    [Fact]
    public void Any_form_of_run_takes_a_space_with_earlier_calls_by_name()
    {
        var earlier = new EarlierCall(Tuning.PointOf(Best), 2);
        var search = new Search(Tuning.Set, Tuning.Apply(new() { Budget = 5, Earlier = [earlier] }));
        Assert.Equal(2, Loss(Tuning.Read(search.Ask()!.Point(0))), 1e-12);
        Assert.Equal(DayOfWeek.Friday, search.Solution.Parameters!["day"]);
    }

    [Fact]
    public void A_journal_refuses_options_in_another_order()
    {
        var options = new OptimizerOptions { Budget = 5, Journal = new MemoryStream() };
        Solution Run(string[] labels) => new Space().WithChoice("c", labels).Minimize(_ => 0, options);
        Run(["a", "b", "c"]);
        Run(["a", "b", "c"]);
        Assert.Contains("their order", Assert.Throws<ArgumentException>(() => Run(["a", "c", "b"])).Message);
    }

    [Fact]
    public void A_mistake_is_named()
    {
        var point = Tuning.Read(Tuning.PointOf(Best));
        Assert.Contains("'rate'", Assert.Throws<ArgumentException>(() => Tuning.WithReal("rate", 0, 1)).Message);
        Assert.Contains("'x'", Assert.Throws<ArgumentException>(() => Tuning.WithReal("x", 2, 1)).Message);
        Assert.Contains("distinct", Assert.Throws<ArgumentException>(() => Tuning.WithChoice("x", [1, 1])).Message);
        Assert.Contains("is Int32", Assert.Throws<InvalidCastException>(() => point.Get<double>("depth")).Message);
        Assert.Contains("day, rate", Assert.Throws<KeyNotFoundException>(() => point["size"]).Message);
    }

    /// <summary>Depth 7 would be better, but the rule allows it only with the worse pipe.</summary>
    private static double Loss(Parameters p) =>
        (p.Get<DayOfWeek>("day") == DayOfWeek.Friday ? 0 : 1) + Pow(Log10(p.Get<double>("rate")) + 2, 2)
        + Abs(p.Get<int>("depth") - 7) + Pow(p.Get<double[]>("shares")[0] - 0.3, 2) + Abs(p.Get<double>("pipe") - 22);
}
