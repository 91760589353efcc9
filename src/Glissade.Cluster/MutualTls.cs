using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Glissade.Cluster;

/// <summary>
/// The certificate that this process shows, and the authorities whose certificates it accepts. Host names are not
/// checked, so the authorities should sign for this cluster alone.
/// </summary>
public sealed class MutualTls
{
    private readonly X509Certificate2 certificate;
    private readonly X509Certificate2Collection authorities;

    /// <summary>Takes certificates that are loaded already.</summary>
    /// <param name="certificate">With its private key.</param>
    /// <param name="authorities">A self-signed certificate that everyone shares is its own authority.</param>
    /// <exception cref="ClusterException">These authorities would refuse the certificate.</exception>
    public MutualTls(X509Certificate2 certificate, X509Certificate2Collection authorities)
    {
        ArgumentNullException.ThrowIfNull(certificate);
        ArgumentNullException.ThrowIfNull(authorities);
        this.certificate = certificate;
        this.authorities = [.. authorities];
        if (!certificate.HasPrivateKey)
            throw new ClusterException($"The certificate '{certificate.Subject}' comes without its private key.");
        if (ValidationError(certificate) is { } error)
            throw new ClusterException(error);
    }

    /// <summary>Reads the three from PEM files.</summary>
    /// <param name="certificate">The path of this process's certificate.</param>
    /// <param name="key">The path of its private key, unencrypted.</param>
    /// <param name="authorities">The path of one or more authorities' certificates.</param>
    /// <exception cref="ClusterException">A file cannot be read, or the certificate would be refused.</exception>
    public static MutualTls FromPemFiles(string certificate, string key, string authorities)
    {
        try
        {
            var trusted = new X509Certificate2Collection();
            trusted.ImportFromPemFile(authorities);
            if (trusted.Count == 0)
                throw new ClusterException($"{authorities} holds no certificate in PEM form.");
            // Windows cannot use a key in TLS until it has been through PKCS #12.
            using var pair = X509Certificate2.CreateFromPemFile(certificate, key);
            return new(X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null), trusted);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or CryptographicException
            or ArgumentException)
        {
            throw new ClusterException(
                $"Cannot read the certificate {certificate}, its key {key} or the authorities {authorities}: "
                + e.Message, e);
        }
    }

    /// <summary>Requires a certificate in both directions, and reports each validation: null, or the error.</summary>
    internal Action<TlsOptions> Configure(Action<string?> onValidated) => options =>
    {
        options.LocalCertificate = certificate;
        options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "glissade";
        options.RemoteCertificateValidation = (theirs, _, _) =>
        {
            var error = ValidationError(theirs);
            onValidated(error);
            return error is null;
        };
    };

    private string? ValidationError(X509Certificate2 candidate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (chain.Build(candidate))
            return null;
        var reason = chain.ChainStatus.Any(fault => fault.Status == X509ChainStatusFlags.NotTimeValid)
            ? "it, or its authority's, has expired or is not yet valid"
            : "none of the trusted authorities signed it";
        return $"The certificate '{candidate.Subject}' is refused: {reason}.";
    }
}
