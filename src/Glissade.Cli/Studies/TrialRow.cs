namespace Glissade.Cli.Studies;

/// <summary>What a row of a table says of a trial. What it leaves blank stays as it was.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Id">Null if it gives none, or a name of the user's own.</param>
/// <param name="Said">Its setting is empty if the row gives none.</param>
internal sealed record TrialRow(int Line, int? Id, Trial Said)
{
    public bool HasSetting => Said.X.Count > 0;

    /// <summary>A trial, once this row has been told of it.</summary>
    public Trial Over(Trial trial)
    {
        double[] outputs = [.. Said.Outputs.Zip(trial.Outputs, (said, known) => double.IsNaN(said) ? known : said)];
        var x = HasSetting && (trial.IsOpen || !Said.IsOpen) ? Said.X : trial.X;
        trial = trial with { X = x, Outputs = outputs, StandardError = Said.StandardError ?? trial.StandardError };
        return Said.IsOpen ? trial
            : Said.IsSkipped ? trial with { IsSkipped = true }
            : trial with { Value = Said.Value, Residuals = Said.Residuals, IsSkipped = false };
    }

    public bool Changes(Trial trial) => !Over(trial).Matches(trial);

    public bool HasResultOf(Trial trial) =>
        !trial.IsOpen && Equals(Said.Value, trial.Value) && Said.Residuals.SequenceEqual(trial.Residuals);
}
