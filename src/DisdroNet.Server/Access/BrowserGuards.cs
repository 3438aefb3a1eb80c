using System.Text.RegularExpressions;
using DisdroNet.Server.Hosting;

namespace DisdroNet.Server.Access;

/// <summary>Keeps other sites, and text that was smuggled into a page, from acting as the user.</summary>
internal static partial class BrowserGuards
{
    public static void UseSecurityHeaders(this WebApplication app)
    {
        var policy = ContentPolicy(app.Configuration["Map:TileUrl"]);
        app.Use((context, next) =>
        {
            // As the reply starts, because the exception handler clears what was set before.
            context.Response.OnStarting(() =>
            {
                var headers = context.Response.Headers;
                (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.XFrameOptions) = (policy, "nosniff", "DENY");
                headers["Referrer-Policy"] = "strict-origin-when-cross-origin";
                if (context.Request.IsHttps)
                {
                    headers.StrictTransportSecurity = "max-age=31536000";
                }

                return Task.CompletedTask;
            });
            return next(context);
        });
    }

    /// <summary>A browser lets any page open a WebSocket or post a form to us, and may send our cookie along.</summary>
    public static Task RefuseOtherSitesAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var isForeign = (string?)request.Headers.Origin is { } origin
            && !(Uri.TryCreate(origin, UriKind.Absolute, out var site) && site.Host.Equals(request.Host.Host, StringComparison.OrdinalIgnoreCase));
        return isForeign && BearerAuthentication.SecretOf(request) is null
            ? context.RefuseAsync(new RefusedException(
                StatusCodes.Status403Forbidden, "Another site's page sent this. If it was ours, have the proxy pass the Host header on unchanged."))
            : next(context);
    }

    // Plotly and MudBlazor write inline styles, the map runs its workers from blobs, and a chart is saved through a blob.
    private static string ContentPolicy(string? tileUrl)
    {
        var tiles = string.IsNullOrWhiteSpace(tileUrl) || tileUrl is ['/', not '/', ..] ? ""
            : TileOrigin().Match(tileUrl) is { Success: true } url ? $" {url.Groups["scheme"]}{(url.Groups["any"].Success ? "*." : "")}{url.Groups["host"]}"
            : throw new StartupException("Map:TileUrl must be an address such as https://tiles.example.org/{z}/{x}/{y}.png.");
        return $"default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:{tiles}; connect-src 'self' data: blob:{tiles}; "
            + "font-src 'self' data:; worker-src 'self' blob:; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";
    }

    [GeneratedRegex(@"^(?<scheme>https?://)(?<any>\{[^}]*\}\.)?(?<host>[a-z0-9.-]+(:[0-9]+)?)/", RegexOptions.IgnoreCase)]
    private static partial Regex TileOrigin();
}
