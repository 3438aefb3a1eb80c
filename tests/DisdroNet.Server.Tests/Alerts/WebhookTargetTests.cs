using DisdroNet.Core;
using DisdroNet.Server.Alerts;

namespace DisdroNet.Server.Tests.Alerts;

/// <summary>These call only the rule, which looks up no name and opens no connection.</summary>
public sealed class WebhookTargetTests
{
    [Theory]
    [InlineData("http://169.254.10.20/hook")]
    [InlineData("http://2851998228/")]
    [InlineData("http://0xa9.0xfe.10.20/")]
    [InlineData("https://[fe80::1]/")]
    [InlineData("http://[::ffff:169.254.10.20]/")]
    [InlineData("http://[64:ff9b::a9fe:a14]/")]
    [InlineData("http://0.0.0.0/")]
    [InlineData("ftp://pager.example/")]
    [InlineData("/hook")]
    [InlineData("https://name:password@pager.example/")]
    public void Link_local_addresses_and_other_schemes_are_refused(string url) => Assert.Throws<BadInputException>(() => WebhookTarget.Parse(url));

    [Theory]
    [InlineData("https://pager.example/hook?token=1")]
    [InlineData("http://192.168.1.5:8080/")]
    [InlineData("http://[::1]/")]
    public void Public_private_and_loopback_addresses_are_taken(string url) => Assert.Equal(url, WebhookTarget.Parse(url).AbsoluteUri);

    [Theory]
    [InlineData("169.254.10.20")]
    [InlineData("fe80::1%2")]
    public void One_link_local_address_among_those_of_a_name_refuses_it(string address) =>
        Assert.Throws<BadInputException>(() => WebhookTarget.Check([IPAddress.Parse("192.0.2.1"), IPAddress.Parse(address)]));
}
