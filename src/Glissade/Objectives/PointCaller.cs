namespace Glissade.Objectives;

/// <summary>Makes calls one by one.</summary>
internal abstract class PointCaller(int dimension, int outputs = 0) : Caller
{
    private readonly double[] point = new double[dimension];

    /// <summary>Where a call leaves its outputs.</summary>
    protected double[] Outputs { get; } = new double[outputs];

    public sealed override void Call(Batch batch, int start, int end, CancellationToken cancellation)
    {
        for (var i = start; i < end && !cancellation.IsCancellationRequested; i++)
        {
            batch.WritePoint(i, point);
            double value;
            try
            {
                value = Evaluate(point, batch, i);
            }
            catch (Exception error)
            {
                Fail(batch, i, error, cancellation);
                continue;
            }
            Tell(batch, i, value);
        }
    }

    protected abstract double Evaluate(ReadOnlySpan<double> point, Batch batch, int index);

    protected virtual void Tell(Batch batch, int index, double value) => batch.Tell(index, value, Outputs);
}

/// <summary>Calls a function of a point.</summary>
internal sealed class PlainCaller(Func<ReadOnlySpan<double>, double> objective, int dimension) : PointCaller(dimension)
{
    protected override double Evaluate(ReadOnlySpan<double> point, Batch batch, int index) => objective(point);
}

/// <summary>Calls a function of a point and a seed.</summary>
internal sealed class SeededCaller(Func<ReadOnlySpan<double>, int, double> objective, int dimension)
    : PointCaller(dimension)
{
    protected override double Evaluate(ReadOnlySpan<double> point, Batch batch, int index) =>
        objective(point, batch.Seed(index));
}

/// <summary>Calls a function that gives residuals, and any outputs.</summary>
internal sealed class FitCaller(FitObjective objective, int dimension, int outputs) : PointCaller(dimension, outputs)
{
    private double[]? residuals;

    protected override double Evaluate(ReadOnlySpan<double> point, Batch batch, int index)
    {
        Array.Fill(Outputs, double.NaN);
        residuals = objective(point, batch.Seed(index), Outputs);
        return double.NaN;
    }

    protected override void Tell(Batch batch, int index, double value) =>
        batch.TellResiduals(index, residuals, Outputs);
}

/// <summary>Calls a function that gives a standard error, and any outputs.</summary>
internal sealed class ReadingCaller(ReadingObjective objective, int dimension, int outputs)
    : PointCaller(dimension, outputs)
{
    private Reading reading;

    protected override double Evaluate(ReadOnlySpan<double> point, Batch batch, int index)
    {
        Array.Fill(Outputs, double.NaN);
        return (reading = objective(point, batch.Seed(index), Outputs)).Value;
    }

    protected override void Tell(Batch batch, int index, double value) => batch.Tell(index, reading, Outputs);
}

/// <summary>Calls a function that also gives outputs.</summary>
internal sealed class OutputCaller(OutputObjective objective, int dimension, int outputs)
    : PointCaller(dimension, outputs)
{
    protected override double Evaluate(ReadOnlySpan<double> point, Batch batch, int index)
    {
        Array.Fill(Outputs, double.NaN);
        return objective(point, batch.Seed(index), Outputs);
    }
}
