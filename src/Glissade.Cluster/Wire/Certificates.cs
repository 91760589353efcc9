using System.Security.Cryptography.X509Certificates;

namespace Glissade.Cluster.Wire;

/// <summary>Validation against private authorities, which have no revocation lists and nothing to download.</summary>
internal static class Certificates
{
    public static X509ChainPolicy Trusting(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    public static bool IsUntrusted(X509Chain chain) =>
        Has(chain, X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain);

    /// <summary>Why a chain was refused, as the end of a sentence about its certificate.</summary>
    public static string ErrorOf(X509Chain chain)
    {
        if (Has(chain, X509ChainStatusFlags.NotTimeValid))
            return "it, or its authority's, has expired or is not yet valid.";
        if (!IsUntrusted(chain))
            return $"{string.Join("; ", chain.ChainStatus.Select(fault => fault.StatusInformation.Trim(' ', '.')))}.";
        var top = chain.ChainElements[^1].Certificate;
        return chain.ChainPolicy.CustomTrustStore.Contains(top)
            ? $"'{top.Subject}' is an intermediate authority, so its root '{top.Issuer}' must be trusted too."
            : "none of the trusted authorities signed it.";
    }

    private static bool Has(X509Chain chain, X509ChainStatusFlags flags) =>
        chain.ChainStatus.Any(fault => (fault.Status & flags) != 0);
}
