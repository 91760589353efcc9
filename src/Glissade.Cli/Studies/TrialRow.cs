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
        return Said.IsOpen ? trial with { X = x, Outputs = outputs }
            : Said.IsSkipped ? trial with { X = x, IsSkipped = true }
            : Said with
            {
                Id = trial.Id,
                X = x,
                Outputs = outputs,
                StandardError = Said.StandardError ?? (Said.Value == trial.Value ? trial.StandardError : null),
            };
    }

    public bool Changes(Trial trial) => !Over(trial).Matches(trial);

    public bool HasResultOf(Trial trial) =>
        Equals(Said.Value, trial.Value) && Said.Residuals.SequenceEqual(trial.Residuals);
}
