namespace Glissade.Cluster;

/// <summary>A listed node. For as long as it answers and serves this problem, its workers are in the crew.</summary>
internal sealed class Contact : IAsyncDisposable
{
    private readonly CancellationTokenSource struckOut = new();
    private readonly Crew crew;
    private readonly ClusterOptions options;
    private readonly Task attending;

    public Contact(Member member, Client client, Crew crew, ClusterOptions options)
    {
        (Member, this.crew, this.options) = (member, crew, options);
        attending = AttendAsync(client, struckOut.Token);
    }

    public Member Member { get; set; }

    public bool HasServed { get; private set; }

    /// <summary>What to tell the user, if the node serves another problem.</summary>
    public string? Refusal { get; private set; }

    public async ValueTask DisposeAsync()
    {
        await struckOut.CancelAsync();
        await attending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        struckOut.Dispose();
    }

    private async Task AttendAsync(Client client, CancellationToken cancellation)
    {
        // Until the client has read the table itself, it knows no way to a new node.
        var pause = 2 * Client.Refresh;
        await (client.Started.IsCompleted ? Task.Delay(pause, cancellation) : client.Started.WaitAsync(cancellation));
        var service = client.Reach(Member);
        for (; Refusal is null; await Task.Delay(pause, cancellation))
        {
            if (await RemoteNode.TryAsync(service.Greet(), cancellation) is not { } greeting)
                continue;
            var other = greeting.Problem == options.Problem ? "a different one of that name" : $"'{greeting.Problem}'";
            if (greeting.Identity == options.Identity)
                await EmployAsync(new RemoteNode(service, Member.Address, options), greeting, cancellation);
            else
                Refusal = $"Node {Member.Address} refuses the problem '{options.Problem}': it serves {other}.";
        }
    }

    private async Task EmployAsync(RemoteNode node, Greeting greeting, CancellationToken cancellation)
    {
        var workers = greeting.Workers;
        var all = crew.Add(node, workers);
        HasServed = true;
        // A fingerprint cannot cover the program, so another name is the only sign of another model.
        var alias = greeting.Problem == options.Problem ? "" : $" It knows this problem as '{greeting.Problem}'.";
        options.Say($"Node {Member.Address} joined with {Words.Count(workers, "worker")}; {all} in all.{alias}");
        await node.WatchAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var left = Words.Count(crew.Remove(workers), "worker");
        if (!crew.IsDisbanded)
            options.Say($"Node {Member.Address} is gone, and its calls will be sent again; {left} left.");
    }
}
