namespace Glissade.Tests;

public class SearchTests
{
    private static readonly Box Cube = new(4, 0, 1);

    public static TheoryData<string> Methods => Trial.Methods;

    [Theory]
    [MemberData(nameof(Methods))]
    public void Asking_and_telling_gives_what_Minimize_gives(string method)
    {
        var options = Trial.Options(method, budget: 300);

        var told = Trial.Drive(new Search(Cube, options), Trial.Noisy);

        Trial.Same(Optimizer.Minimize((x, seed) => Trial.Noisy(x.ToArray(), seed), Cube, options), told);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Answers_may_come_in_any_order_and_in_parts_and_be_looked_at_meanwhile(string method)
    {
        // Steps make ties among the best points, and the failures each have a reason of their own.
        static double Stepped(double[] x, int seed) => x[1] > 0.5 ? double.NaN : Math.Round(Trial.Exact(x, seed), 2);
        var options = Trial.Options(method, budget: 300) with { Noise = Noise.None };
        var (search, random, told) = (new Search(Cube, options), new Random(1), 0);

        while (search.Ask() is { } batch)
        {
            foreach (var i in Enumerable.Range(0, batch.Count).OrderBy(_ => random.Next()).Take(1 + random.Next(3)))
            {
                Trial.Tell(batch, i, Stepped);
                Assert.Equal(++told, search.Solution.Evaluations);
            }
        }

        var inOrder = Trial.Drive(new Search(Cube, options), Stepped);
        Trial.Same(inOrder, search.Solution);
        Assert.Equal(inOrder.LastFailure, search.Solution.LastFailure);
    }

    [Fact]
    public void A_call_is_answered_once()
    {
        var batch = new Search(Cube, new() { Budget = 10 }).Ask()!;
        batch.Tell(0, 1);

        Assert.Throws<InvalidOperationException>(() => batch.Tell(0, 2));
        Assert.Throws<InvalidOperationException>(() => batch.Fail(0, "too late"));
        Assert.Throws<ArgumentOutOfRangeException>(() => batch.Tell(batch.Count, 2));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Cancelling_at_any_call_counts_it_and_keeps_the_best_exact_value(string method)
    {
        for (var calls = 2; calls < 60; calls++)
        {
            using var cancellation = new CancellationTokenSource();
            List<double> values = [];

            var solution = Optimizer.Minimize(
                x =>
                {
                    values.Add(Trial.Exact(x.ToArray(), 0));
                    if (values.Count == calls)
                        cancellation.Cancel();
                    return values[^1];
                },
                Cube, Trial.Options(method, budget: 10_000) with { Noise = Noise.None }, cancellation.Token);

            Assert.Equal(values.Count, solution.Evaluations);
            Assert.Equal(values.Min(), solution.Value);
            Assert.Equal(Trial.Exact(solution.X, 0), solution.Value);
            Assert.True(solution.Stop is StopReason.Cancelled or StopReason.Converged);
            Assert.True(values.Count <= calls);
        }
    }

    [Fact]
    public void A_run_that_is_cancelled_beforehand_makes_no_call()
    {
        var search = new Search(Cube, new() { Budget = 10, Start = [0.1, 0.2, 0.3, 0.4] });

        Assert.Null(search.Ask(new CancellationToken(canceled: true)));

        Assert.Null(search.Ask());
        Assert.Equal((StopReason.Cancelled, 0, double.NaN),
            (search.Solution.Stop, search.Solution.Evaluations, search.Solution.Value));
        Assert.Equal([0.1, 0.2, 0.3, 0.4], search.Solution.X);
    }

    [Fact]
    public async Task The_time_limit_interrupts_a_call_and_no_other_is_begun()
    {
        var begun = 0;
        async Task<double> Forever(ReadOnlyMemory<double> x, CancellationToken cancellation)
        {
            begun++;
            await Task.Delay(Timeout.Infinite, cancellation);
            return 0;
        }

        var solution = await Optimizer.MinimizeAsync(
            Forever, Cube, new() { Budget = 10, TimeLimit = TimeSpan.FromMilliseconds(200) });

        Assert.Equal((StopReason.Time, 0), (solution.Stop, solution.Evaluations));
        Assert.InRange(begun, 0, 1);
    }

    [Fact]
    public void An_objective_that_only_fails_stops_the_run_early()
    {
        var solution = Optimizer.Minimize(x => throw new IOException("no licence"), Cube, new() { Budget = 100_000 });

        Assert.Equal((StopReason.Failed, double.NaN), (solution.Stop, solution.Value));
        Assert.Equal(solution.Evaluations, solution.Failures);
        Assert.InRange(solution.Evaluations, 2, 20);
        Assert.Contains("no licence", solution.LastFailure, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_objective_that_breaks_for_good_stops_the_run_with_the_answer_so_far(string method)
    {
        List<double> values = [];
        double Breaking(double[] x, int seed)
        {
            if (values.Count == 12)
                return double.NaN;
            values.Add(Trial.Exact(x, seed));
            return values[^1];
        }

        var solution = Trial.Drive(new Search(Cube, Trial.Options(method, budget: 100_000)), Breaking);

        Assert.Equal((StopReason.Failed, values.Min()), (solution.Stop, solution.Value));
        Assert.InRange(solution.Failures, 1, 5000);
    }

    [Fact]
    public async Task An_evaluator_that_answers_nothing_is_an_error_and_not_a_hang() =>
        await Assert.ThrowsAsync<InvalidOperationException>(
            () => Optimizer.MinimizeAsync(new Idle(), Cube, new() { Budget = 10 }));

    [Fact]
    public void Nothing_is_allocated_for_a_call()
    {
        var search = new Search(Cube, Trial.Options("zscg", budget: 100_000) with { Noise = Noise.None });
        var point = new double[4];
        void Answer(int batches)
        {
            for (; batches > 0 && search.Ask() is { } batch; batches--)
            {
                for (var i = 0; i < batch.Count; i++)
                {
                    batch.WritePoint(i, point);
                    batch.Tell(i, point[0] * point[1]);
                }
            }
        }
        Answer(batches: 20);

        var before = GC.GetAllocatedBytesForCurrentThread();
        Answer(batches: 200);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.NotNull(search.Ask());
    }

    private sealed class Idle : IEvaluator
    {
        public Task EvaluateAsync(Batch batch, CancellationToken cancellation) => Task.CompletedTask;
    }
}
