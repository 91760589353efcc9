using System.Diagnostics;

namespace Glissade.Cluster;

/// <summary>Keeps a contact for every node in the table, and tells of refusals and of waiting.</summary>
internal sealed class Roster(Membership membership, Client client, Crew crew, ClusterOptions options)
{
    /// <summary>How long the start of a run waits for a node that is listed and alive, but does not answer.</summary>
    private static readonly TimeSpan RollCall = TimeSpan.FromSeconds(20);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Dictionary<SiloAddress, Contact> contacts = [];
    private readonly TaskCompletionSource heard = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string[] notices = [];

    /// <summary>Completes when every live node has first answered, and fails if they all refused.</summary>
    public Task Heard => heard.Task;

    /// <summary>Ends only by cancellation, or because every node refuses before any has served.</summary>
    public async Task FollowAsync(CancellationToken cancellation)
    {
        try
        {
            // Quicker at first, while the run waits for the roll call.
            for (; ; await Task.Delay(Heard.IsCompleted ? Client.Refresh : Client.Refresh / 5, cancellation))
            {
                if (await membership.ReadAsync(client.Host, cancellation) is var (_, members))
                    await UpdateAsync(members);
                Review();
            }
        }
        catch (Exception e)
        {
            heard.TrySetException(e);
            crew.Disband(cancellation.IsCancellationRequested ? null : e);
            await UpdateAsync([]);
        }
    }

    private async Task UpdateAsync(Member[] members)
    {
        foreach (var gone in contacts.Keys.Except(members.Select(member => member.Id)).ToArray())
        {
            await contacts[gone].DisposeAsync();
            contacts.Remove(gone);
        }
        foreach (var member in members)
        {
            if (contacts.TryGetValue(member.Id, out var contact))
                contact.Member = member;
            else
                contacts[member.Id] = new(member, client, crew, options);
        }
    }

    private void Review()
    {
        var unused = contacts.Values.Where(contact => contact is { Member.IsFresh: true, HasServed: false }).ToArray();
        string[] refusals = [.. unused.Select(RefusalBy).OfType<string>()];
        var silent = unused.Length - refusals.Length;
        if (silent == 0 && refusals.Length > 0 && !crew.HasHadWorkers)
            throw new ClusterException(refusals[0]);
        if (silent > 0 && !Heard.IsCompleted)
        {
            if (clock.Elapsed < RollCall)
                return;
            options.Say($"Redis lists {Words.Count(silent, "node")} that cannot be reached from here.");
        }

        var waiting = $"No node serves '{options.Problem}' at {membership.Name}: waiting for one to join.";
        string[] now = crew.Count > 0 ? refusals : [.. refusals, waiting];
        foreach (var notice in now.Except(notices))
            options.Say(notice);
        notices = now;
        heard.TrySetResult();
    }

    private string? RefusalBy(Contact contact) =>
        contact.Refusal ?? membership.Mismatch(contact.Member) ?? client.Refusal;
}
