using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Studies;

/// <summary>The trials that were asked for to measure an answer, for as long as no other result has followed.</summary>
internal sealed class Confirmation
{
    // A trial measures a setting if no variable is off by more than this share of its range, and if its stated error is
    // at most so many times the least.
    private const double MostOff = 0.01, MostErrorRatio = 2;

    public Confirmation(Domain domain, Rounding rounding, Trial[] told)
    {
        Trial[] last = [.. told.Reverse().TakeWhile(trial => trial.Confirms is not null)];
        double[] run = [.. last.FirstOrDefault()?.X ?? []];
        var isMoved = last.Length > 0 && Array.TrueForAll(last, trial => trial.X.SequenceEqual(run))
            && rounding.IsAllowed(run) && run.SequenceEqual(run.Select((x, i) => domain.LevelsOf(i)?.Nearest(x) ?? x));
        Setting = isMoved ? run : last.FirstOrDefault()?.Confirms ?? [];

        double Room(int i) => domain.Choices.Find(i) is null ? MostOff * (domain.Upper[i] - domain.Lower[i]) : 0;
        bool IsThere(Trial trial) => rounding.PointOf(trial.X).Zip(rounding.PointOf(Setting), (a, b) => Math.Abs(a - b))
            .Select((off, i) => off <= Room(i)).All(isNear => isNear);
        var there = Array.FindAll(last, trial => !trial.HasFailed && IsThere(trial));
        var most = MostErrorRatio * there.Min(trial => trial.StandardError);
        Trial[] alike = [.. there.Where(trial => !(trial.StandardError > most))];
        Trials = alike.Length >= MeanEstimate.FewestCalls ? alike : [];
        IsSpoilt = Trials.Length == 0 && last.Length >= MeanEstimate.FewestCalls;
    }

    /// <summary>As it was asked for, unless all were run at one other that is allowed.</summary>
    public double[] Setting { get; }

    /// <summary>Those that measure it, if they are enough for an interval.</summary>
    public Trial[] Trials { get; }

    /// <summary>Whether enough were told, but not enough of them measure it.</summary>
    public bool IsSpoilt { get; }
}
