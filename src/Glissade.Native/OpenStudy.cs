using Glissade.Recording;

namespace Glissade.Native;

/// <summary>A study by hand. Its trials cross the interface as the lines of its journal do.</summary>
internal sealed class OpenStudy : OpenRun
{
    private readonly Study study;

    public OpenStudy(ConvexSet set, SearchSpec spec) =>
        study = Begin(set, spec, options => Search.ByHand(set, options));

    public override Solution Solution => study.Solution;

    public Entry.Experiment[] Answer(StudyRequest request)
    {
        var trials = request switch
        {
            { Ask: { } count } => study.Ask(count),
            { Confirm: { } count } => study.Confirm(count),
            { Tell: { } told } => study.Tell(told.ToTrial()),
            { Find: { } id } => study.Find(id) is { } trial ? [trial] : [],
            _ => study.Trials,
        };
        return [.. trials.Select(Entry.Experiment.Of)];
    }
}

/// <summary>One of these, or none for all the trials.</summary>
internal sealed record StudyRequest(
    int? Ask = null, int? Confirm = null, Entry.Experiment? Tell = null, int? Find = null);
