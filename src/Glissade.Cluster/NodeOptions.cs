using System.Net;

namespace Glissade.Cluster;

/// <summary>What differs from one node to the next.</summary>
public sealed record NodeOptions
{
    /// <summary>How many calls this node makes at once.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>
    /// Where coordinators reach this node; port 0 takes any free one. An address other than loopback needs
    /// <see cref="ClusterOptions.Tls"/> or <see cref="Insecure"/>.
    /// </summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>The port, at the same address, where nodes check each other's health; 0 takes a free one.</summary>
    public int PeerPort { get; init; }

    /// <summary>Waives TLS: whoever can reach the node may then call its objective and read what passes.</summary>
    public bool Insecure { get; init; }

    internal void Validate(bool hasTls)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Workers, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(PeerPort);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(PeerPort, IPEndPoint.MaxPort);
        ArgumentNullException.ThrowIfNull(Listen);
        var address = Listen.Address;
        if (!IPAddress.IsLoopback(address) && !hasTls && !Insecure)
        {
            throw new ClusterException(
                $"{address} is open to other machines, so a node there needs mutual TLS or the explicit waiver of it.");
        }
        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
            throw new ClusterException($"A node cannot listen on {address}: give the address that others reach it by.");
        if (PeerPort != 0 && PeerPort == Listen.Port)
            throw new ClusterException($"A node needs two ports, but was given {PeerPort} for both.");
    }
}
