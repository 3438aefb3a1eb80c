using System.Security.Claims;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using Hangfire;
using Microsoft.AspNetCore.Http.HttpResults;

namespace DisdroNet.Server.Alerts;

internal static class AlertEndpoints
{
    public static void AddAlerts(this IServiceCollection services, ServerOptions options, IConfiguration configuration)
    {
        services.AddSingleton<AlertDesk>();
        services.AddSingleton<WebhookControl>().AddSingleton<WebhookSender>().AddSingleton<AlertOutbox>();
        services.AddSingleton(new EmailSender(EmailSettings.Read(configuration)));
        if (options.RunsJobs)
        {
            // A worker of its own, so that a slow receiver holds up no calibration.
            services.AddHangfireServer(server => (server.Queues, server.WorkerCount) = ([WebhookJob.Queue], 1));
        }
    }

    public static void MapAlerts(this IEndpointRouteBuilder api)
    {
        var alerts = api.MapGroup("/alerts").WithTags("Alerts")
            .Describing(
                ("alertId", "The alert's id, from the list."),
                ("station", "Only this station's alerts, by its id."),
                ("state", "open, resolved or all."));
        alerts.MapGet("", ListAsync).RequireAuthorization(Policies.Read).WithSummary("Lists the alerts whose state is open, resolved or all.");
        alerts.MapPut("/{alertId:long}/acknowledgement", AcknowledgeAsync).RequireAuthorization(Policies.Maintain)
            .WithSummary("Acknowledges an alert. It stays open until its cause ends.");

        var webhook = api.MapGroup("/webhook").WithTags("Alerts").RequireAuthorization(Policies.Administer);
        webhook.MapGet("", GetWebhookAsync).WithSummary("The webhook's host, and how its last call went.");
        webhook.MapPut("", (WebhookRequest request, ClaimsPrincipal actor, WebhookControl control) => control.SetAsync(actor, request.Url))
            .WithSummary("Sets the address that alerts are posted to, and shows the secret that signs them once.");
        webhook.MapDelete("", RemoveWebhookAsync).WithSummary("Stops posting alerts.");
        webhook.MapPost("/test", (ClaimsPrincipal actor, WebhookControl control) => control.TestAsync(actor))
            .WithSummary("Posts a test message now, and tells how that went.");

        var email = api.MapGroup("/email").WithTags("Alerts").RequireAuthorization(Policies.Administer);
        email.MapGet("", (EmailSender sender) => sender.Describe() ?? throw EmailSender.Unset()).WithSummary("Where alerts are mailed to, by the server's configuration.");
        email.MapPost("/test", (ClaimsPrincipal actor, EmailSender sender) => sender.TestAsync(actor)).WithSummary("Mails a test message now, and tells how that went.");
    }

    private static Task<Paged<AlertReply>> ListAsync(
        AlertDesk desk, string? station, string state = "open", int page = 1, int pageSize = Paging.UsualSize, CancellationToken cancellation = default) =>
        desk.ListAsync(state, station, page, pageSize, cancellation);

    private static async Task<NoContent> AcknowledgeAsync(long alertId, ClaimsPrincipal actor, AlertDesk desk, CancellationToken cancellation)
    {
        await desk.AcknowledgeAsync(actor, [alertId], cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<WebhookReply> GetWebhookAsync(ClaimsPrincipal actor, WebhookControl control) =>
        await control.FindAsync(actor) ?? throw WebhookControl.Unset();

    private static async Task<NoContent> RemoveWebhookAsync(ClaimsPrincipal actor, WebhookControl control)
    {
        await control.RemoveAsync(actor);
        return TypedResults.NoContent();
    }

    /// <param name="Url">The http or https address to post to.</param>
    internal sealed record WebhookRequest(string Url);
}
