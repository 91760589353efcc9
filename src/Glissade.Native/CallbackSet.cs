namespace Glissade.Native;

/// <summary>A set whose linear minimisation is a function of the caller's.</summary>
internal sealed unsafe class CallbackSet(int dimension, nint callback) : ConvexSet(dimension)
{
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        // A flag and not a return value, which is undefined when a signal cuts a Python callback short.
        var isDone = 0;
        fixed (double* from = direction, to = vertex)
            ((delegate* unmanaged<double*, double*, int*, void>)callback)(from, to, &isDone);
        if (isDone == 0)
            throw new CallbackException();
    }
}

/// <summary>The caller's function gave no answer. The caller knows why.</summary>
internal sealed class CallbackException() : Exception("A function of the caller's gave no answer.");
