namespace Glissade;

/// <summary>For exact objectives: keeps the gradients it has measured, as planes below the objective.</summary>
public sealed class Bundle : Method
{
    /// <inheritdoc/>
    public override string Name => "bundle";

    internal override IEnumerable<Probes> Steps(Run run) => new Adaptive().Steps(run);
}
