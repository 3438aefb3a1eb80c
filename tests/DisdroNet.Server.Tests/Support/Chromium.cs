using Microsoft.Playwright;

namespace DisdroNet.Server.Tests.Support;

/// <summary>The machine's own Chromium, kept off the internet. DISDRONET_BROWSER names another program.</summary>
internal static class Chromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    public static Task<IBrowser> LaunchAsync(IPlaywright driver)
    {
        var folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        var program = Environment.GetEnvironmentVariable("DISDRONET_BROWSER")
            ?? Names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException("Install Chromium, or name a browser in DISDRONET_BROWSER.");
        return driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        });
    }
}
