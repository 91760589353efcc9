namespace Glissade.Native;

/// <summary>What makes a search a fit.</summary>
internal sealed record FitSpec(Loss Loss, Column? Observed, Column? Errors)
{
    public FitOptions Create() => new() { Loss = Loss, Observed = Observed?.Read(), Errors = Errors?.Read() };
}

/// <summary>Numbers in the caller's memory.</summary>
internal sealed record Column(long Address, int Length)
{
    public unsafe double[] Read() => new ReadOnlySpan<double>((double*)Address, Length).ToArray();
}
