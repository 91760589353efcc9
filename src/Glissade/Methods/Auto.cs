namespace Glissade;

/// <summary>The default: chooses a method from the noise it measures, the dimension and the budget.</summary>
public sealed class Auto : Method
{
    /// <inheritdoc/>
    public override string Name => "auto";

    internal override IEnumerable<Probes> Steps(Run run) =>
        (run.Noise == Noise.None ? (Method)new Bundle() : new Adaptive()).Steps(run);
}
