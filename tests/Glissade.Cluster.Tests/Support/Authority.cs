using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Glissade.Cluster.Tests;

/// <summary>A certificate authority made up for one test.</summary>
internal sealed class Authority
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    /// <summary>A root, or an intermediate authority under a parent.</summary>
    public Authority(string name, Authority? parent = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = parent is null
            ? request.CreateSelfSigned(Now.AddDays(-10), Now.AddDays(10))
            : request.Create(parent.Certificate, Now.AddDays(-9), Now.AddDays(9), [2]).CopyWithPrivateKey(key);
    }

    public X509Certificate2 Certificate { get; }

    public X509Certificate2 Issue(string name, int daysLeft = 1, IPAddress? host = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        if (host is not null)
        {
            var names = new SubjectAlternativeNameBuilder();
            names.AddIpAddress(host);
            request.CertificateExtensions.Add(names.Build());
        }
        using var issued = request.Create(Certificate, Now.AddDays(-5), Now.AddDays(daysLeft), [1]);
        return issued.CopyWithPrivateKey(key);
    }
}
