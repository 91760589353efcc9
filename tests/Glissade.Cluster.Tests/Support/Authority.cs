using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Glissade.Cluster.Tests;

/// <summary>A certificate authority made up for one test.</summary>
internal sealed class Authority
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    public Authority(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = request.CreateSelfSigned(Now.AddDays(-10), Now.AddDays(10));
    }

    public X509Certificate2 Certificate { get; }

    public X509Certificate2 Issue(string name, int daysLeft = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        using var issued = request.Create(Certificate, Now.AddDays(-5), Now.AddDays(daysLeft), [1]);
        return issued.CopyWithPrivateKey(key);
    }
}
