using System.Globalization;
using StackExchange.Redis;

namespace Glissade.Cluster.Wire;

/// <summary>Reads a redis:// address. No message repeats it whole, since it may hold a password.</summary>
internal static class RedisAddress
{
    public const string EncodingHint = "In a password, write / as %2F, @ as %40, # as %23, ? as %3F and % as %25.";

    private const int DefaultPort = 6379;

    public static ConfigurationOptions Parse(Uri url)
    {
        ArgumentNullException.ThrowIfNull(url);
        if (DatabaseOf(url) is not { } database)
        {
            var hint = url.OriginalString.Contains('@') ? $" {EncodingHint}" : "";
            throw new ClusterException(
                $"The cluster's address must be redis://[:PASSWORD@]HOST[:PORT][/DATABASE].{hint}");
        }
        var credentials = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        return new()
        {
            EndPoints = { { url.IdnHost, url.Port < 0 ? DefaultPort : url.Port } },
            User = credentials is [{ Length: > 0 } user, _] ? user : null,
            Password = credentials[^1].Length > 0 ? credentials[^1] : null,
            Ssl = url.Scheme == "rediss",
            DefaultDatabase = database,
            BacklogPolicy = BacklogPolicy.FailFast,
            ReconnectRetryPolicy = new LinearRetry(500),
        };
    }

    public static string NameOf(Uri url) => DatabaseOf(url) is null
        ? "an invalid address"
        : url.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    /// <summary>Null if the address is invalid. A / or # in a password would turn its start into a port.</summary>
    private static int? DatabaseOf(Uri url) =>
        url is not { IsAbsoluteUri: true, Scheme: "redis" or "rediss", Host.Length: > 0, Query: "", Fragment: "" }
            ? null
        : url.AbsolutePath.Trim('/') is not { Length: > 0 } path ? 0
        : int.TryParse(path, NumberStyles.None, CultureInfo.InvariantCulture, out var database) ? database
        : null;
}
