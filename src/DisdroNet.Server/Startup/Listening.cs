using System.Net.Sockets;

namespace DisdroNet.Server.Startup;

/// <summary>Starts the server, or says in one line why its address cannot be used.</summary>
internal static class Listening
{
    public static string Checked(string urls)
    {
        foreach (var url in urls.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            if (!url.StartsWith("http://", StringComparison.OrdinalIgnoreCase) && !url.StartsWith("https://", StringComparison.OrdinalIgnoreCase))
            {
                throw new StartupException($"--urls is '{url}', but must be an address such as {ServerHost.DefaultUrl}.");
            }
        }

        return urls;
    }

    public static async Task StartListeningAsync(this WebApplication app)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception error)
        {
            // The background services have started, and would each report their end as a failure.
            await app.StopAsync();
            var urls = app.Configuration[WebHostDefaults.ServerUrlsKey];
            if (error is IOException or SocketException or FormatException or ArgumentException)
            {
                throw new StartupException($"Cannot listen at {urls}: {error.GetBaseException().Message.TrimEnd('.')}. Choose another address with --urls.", error);
            }

            if (error is InvalidOperationException && urls?.Contains("https:", StringComparison.OrdinalIgnoreCase) == true)
            {
                throw new StartupException($"Cannot listen at {urls} with no certificate. Listen on http, behind a proxy with TLS.", error);
            }

            throw;
        }
    }
}
