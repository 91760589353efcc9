using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Glissade.Cluster.Wire;
using Orleans.Connections.Security;

namespace Glissade.Cluster;

/// <summary>
/// The certificate that this process shows, and the authorities whose certificates it accepts. Host names are not
/// checked, so the authorities should sign for this cluster alone.
/// </summary>
public sealed class MutualTls
{
    private readonly SslStreamCertificateContext identity;
    private readonly X509Certificate2Collection authorities;

    /// <summary>Takes certificates that are loaded already.</summary>
    /// <param name="certificate">With its private key.</param>
    /// <param name="authorities">A self-signed certificate that everyone shares is its own authority.</param>
    /// <exception cref="ClusterException">These authorities would refuse the certificate.</exception>
    public MutualTls(X509Certificate2 certificate, X509Certificate2Collection authorities)
        : this(certificate, [], authorities) { }

    /// <summary>Takes a certificate that was signed through intermediate authorities.</summary>
    /// <param name="certificate">With its private key.</param>
    /// <param name="intermediates">They are sent with the certificate, and are not trusted in themselves.</param>
    /// <param name="authorities">The roots to trust.</param>
    /// <exception cref="ClusterException">These authorities would refuse the certificate.</exception>
    public MutualTls(
        X509Certificate2 certificate, X509Certificate2Collection intermediates, X509Certificate2Collection authorities)
    {
        ArgumentNullException.ThrowIfNull(certificate);
        ArgumentNullException.ThrowIfNull(intermediates);
        ArgumentNullException.ThrowIfNull(authorities);
        this.authorities = [.. authorities];
        if (!certificate.HasPrivateKey)
            throw new ClusterException($"The certificate '{certificate.Subject}' comes without its private key.");
        if (ValidationError(certificate, intermediates) is { } error)
            throw new ClusterException(error);
        identity = SslStreamCertificateContext.Create(certificate, [.. intermediates, .. authorities], offline: true);
    }

    /// <summary>Reads the three from PEM files.</summary>
    /// <param name="certificate">The path of this process's certificate, and of any intermediates after it.</param>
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
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);
            var own = X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null);
            return new(own, [.. chain.Skip(1)], trusted);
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
        options.LocalCertificate = identity.TargetCertificate;
        options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        // Orleans's own options would send the certificate without its intermediates.
        options.OnAuthenticateAsClient = (_, client) =>
        {
            var ssl = (SslClientAuthenticationOptions)client.SslClientAuthenticationOptions;
            (ssl.TargetHost, ssl.ClientCertificateContext) = ("glissade", identity);
            (ssl.ClientCertificates, ssl.LocalCertificateSelectionCallback) = (null, null);
            ssl.CertificateChainPolicy = Certificates.Trusting(authorities);
        };
        options.OnAuthenticateAsServer = (_, server) =>
        {
            var ssl = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;
            (ssl.ServerCertificate, ssl.ServerCertificateSelectionCallback) = (null, null);
            ssl.ServerCertificateContext = identity;
            ssl.CertificateChainPolicy = Certificates.Trusting(authorities);
        };
        options.RemoteCertificateValidation = (theirs, chain, _) =>
        {
            var error = ValidationError(theirs, chain?.ChainPolicy.ExtraStore ?? []);
            onValidated(error);
            return error is null;
        };
    };

    private string? ValidationError(X509Certificate2 candidate, X509Certificate2Collection sentWithIt)
    {
        using var chain = new X509Chain { ChainPolicy = Certificates.Trusting(authorities) };
        chain.ChainPolicy.ExtraStore.AddRange(sentWithIt);
        return chain.Build(candidate)
            ? null
            : $"The certificate '{candidate.Subject}' is refused: {Certificates.ErrorOf(chain)}";
    }
}
