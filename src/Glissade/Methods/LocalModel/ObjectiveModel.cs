namespace Glissade.Methods.LocalModel;

/// <summary>How the objective is predicted from a process: by its values, or as the loss of its residuals.</summary>
internal abstract class ObjectiveModel(GaussianProcess process)
{
    /// <summary>The objective itself, or a response that is the same to first order about the centre.</summary>
    public Posterior Posterior { get; } = new(process);

    /// <summary>What the hyperparameters are learnt from, each with its multiple in the objective.</summary>
    public virtual IEnumerable<(Posterior Response, double Multiple)> Responses => [(Posterior, 1)];

    /// <summary>The weights of the response whose curvature is the objective's part in the Lagrangian's.</summary>
    public virtual double[] LagrangianWeights => Posterior.Weights;

    protected GaussianProcess Process { get; } = process;

    /// <summary>How far each sample is from the best, which <see cref="Condition"/> goes on from.</summary>
    /// <param name="samples">Nearest first.</param>
    public abstract double[] Changes(Sample[] samples);

    /// <param name="isWarped">Whether it may be on another scale than the objective's.</param>
    public abstract void Condition(bool isWarped);

    /// <summary>The prediction at a point with these covariances, on the model's scale.</summary>
    public abstract double Mean(double[] covariances);

    /// <summary>A value of the objective, on the model's scale.</summary>
    public virtual double ToModel(double value) => value;

    /// <summary>A value of the model, in the objective's units.</summary>
    public virtual double FromModel(double mean) => mean;

    public abstract Linearization Linearize(Expansion expansion);
}
