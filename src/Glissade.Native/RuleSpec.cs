namespace Glissade.Native;

/// <summary>A rule whose function is one of the caller's.</summary>
internal sealed record RuleSpec(string Name, double? AtLeast, double? AtMost, long Callback)
{
    public Rule Create() => new(Name, Evaluate) { AtLeast = AtLeast, AtMost = AtMost };

    private unsafe double Evaluate(ReadOnlySpan<double> point)
    {
        var (value, isDone) = (0.0, 0);
        fixed (double* from = point)
            ((delegate* unmanaged<double*, double*, int*, void>)Callback)(from, &value, &isDone);
        return isDone == 0 ? throw new CallbackException() : value;
    }
}
