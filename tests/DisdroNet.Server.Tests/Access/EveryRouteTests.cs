using System.Net.Http.Json;
using System.Reflection;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.StaticAssets;

namespace DisdroNet.Server.Tests.Access;

[Collection<OnHostedServer>]
public sealed class EveryRouteTests(HostedServer server)
{
    private const string StationId = "walked";

    private static readonly string[] OpenOnPurpose = ["/api/v1/tokens", "/healthz", "/healthz/live", "/healthz/ready", "/setup", "/sign-in"];

    private static readonly Dictionary<string, Caller[]> Admitted = new()
    {
        [Policies.Read] = [Caller.Reader, Caller.ReaderInBrowser, Caller.Technician, Caller.Administrator],
        [Policies.Maintain] = [Caller.Technician, Caller.Administrator],
        [Policies.Upload] = [Caller.TheStation, Caller.Technician, Caller.Administrator],
        [Policies.Administer] = [Caller.Administrator],
    };

    // The administrator comes last, since its calls revoke the station's key.
    private enum Caller
    {
        Nobody,
        AnotherStation,
        TheStation,
        Reader,
        ReaderInBrowser,
        Technician,
        Administrator,
    }

    // Scripts and styles, with the fallback that serves them from a checkout.
    private IEnumerable<RouteEndpoint> Routes => server.Routes
        .Where(route => route.Metadata.GetMetadata<StaticAssetDescriptor>() is null && route.RoutePattern.RawText != "{**path:file}");

    [Fact]
    public void Every_route_and_page_states_its_policy_and_only_the_known_few_are_open()
    {
        var pages = Routes.Select(route => route.Metadata.GetMetadata<ComponentTypeMetadata>()?.Type).OfType<Type>().ToList();

        Assert.Empty(Routes.Where(route => !IsOpen(route) && !(PoliciesOf(route) is [_, ..] stated && stated.All(Admitted.ContainsKey))).Select(PathOf).ToList());
        Assert.Equal(OpenOnPurpose, Routes.Where(IsOpen).Select(PathOf).Distinct().Order(StringComparer.Ordinal));

        // Within an open dashboard a page is reached without its route, so the page itself must say.
        Assert.NotEmpty(pages);
        Assert.All(pages, page => Assert.Contains(page.GetCustomAttributes(inherit: true), attribute => attribute is IAuthorizeData or IAllowAnonymous));
    }

    [Fact]
    public void A_technician_changes_only_data_exclusions_notes_and_acknowledgements()
    {
        string[] others = ["/api/v1/alerts/999999/acknowledgement", $"/stations/{StationId}/upload"];
        string[] ofStation = [.. Enum.GetValues<SeriesKind>().Select(series => series.Name()), "preview", "exclusions", "notes", "notes/999999"];

        Assert.Equal(
            others.Concat(ofStation.Select(route => $"/api/v1/stations/{StationId}/{route}")).Order(),
            Routes.Where(route => PoliciesOf(route).Intersect([Policies.Maintain, Policies.Upload]).Any()).Select(PathOf).Distinct().Order());
    }

    [Fact]
    public void Our_hubs_have_no_method_that_the_walk_would_miss()
    {
        var hubs = Routes.Select(route => route.Metadata.GetMetadata<HubMetadata>()?.HubType).Where(hub => hub?.Assembly == typeof(Policies).Assembly).ToList();

        Assert.NotEmpty(hubs);
        Assert.All(hubs, hub => Assert.DoesNotContain(
            hub!.GetMethods(BindingFlags.Public | BindingFlags.Instance), method => method.GetBaseDefinition().DeclaringType!.Assembly == hub.Assembly));
    }

    [Fact]
    public async Task Every_route_page_and_hub_admits_just_those_that_its_policy_names()
    {
        var (wrong, calls) = (new List<string>(), 0);
        foreach (var (caller, client) in await ClientsAsync())
        {
            foreach (var route in Routes)
            {
                foreach (var method in route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"])
                {
                    using var reply = await client.SendAsync(new HttpRequestMessage(new HttpMethod(method), PathOf(route)) { Content = BodyFor(route, method) });
                    var isRefused = reply.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                        || (reply.Headers.Location is { IsAbsoluteUri: true, AbsolutePath: "/sign-in" } && reply.Headers.Location.Query.Length > 0);
                    if (isRefused == IsAdmitted(caller, route, method) || reply.StatusCode >= HttpStatusCode.InternalServerError)
                    {
                        wrong.Add($"{method} {PathOf(route)} as {caller}: {reply.StatusCode}");
                    }

                    calls++;
                }
            }

            client.Dispose();
        }

        Assert.True(wrong.Count == 0 && calls > 200, $"Of {calls} calls:\n{string.Join('\n', wrong)}");
    }

    private static HttpContent? BodyFor(RouteEndpoint route, string method) =>
        method == "GET" ? null : IsApi(route) ? JsonContent.Create(new { }) : new FormUrlEncodedContent([]);

    private static bool IsApi(RouteEndpoint route) => PathOf(route).StartsWith("/api", StringComparison.Ordinal);

    private static bool IsOpen(RouteEndpoint route) => route.Metadata.GetMetadata<IAllowAnonymous>() is not null;

    private static string[] PoliciesOf(RouteEndpoint route) => [.. route.Metadata.GetOrderedMetadata<IAuthorizeData>().Select(stated => stated.Policy ?? "")];

    private static bool IsAdmitted(Caller caller, RouteEndpoint route, string method) =>
        IsOpen(route) || (PoliciesOf(route).All(policy => Admitted[policy].Contains(caller)) && !(caller == Caller.ReaderInBrowser && method != "GET" && IsApi(route)));

    private static string PathOf(RouteEndpoint route) => '/' + string.Join('/', route.RoutePattern.PathSegments.Select(segment => string.Concat(segment.Parts.Select(part => part switch
    {
        RoutePatternLiteralPart literal => literal.Content,
        RoutePatternSeparatorPart separator => separator.Content,
        RoutePatternParameterPart { IsCatchAll: true } => "",
        RoutePatternParameterPart { Name: "id" or "Id" } => StationId,
        _ => "999999",
    }))));

    private async Task<(Caller, HttpClient)[]> ClientsAsync()
    {
        var account = new { userName = "reader", password = SharedServer.Password };
        var (admin, browser) = (server.Client(), server.Client(null));
        await (await admin.PostAsJsonAsync("/api/v1/users", account)).JsonAsync(HttpStatusCode.Created);
        var issued = await (await browser.PostAsJsonAsync("/api/v1/tokens", account)).JsonAsync(HttpStatusCode.Created);
        var technician = new { userName = "technician", password = SharedServer.Password, role = "technician" };
        await (await admin.PostAsJsonAsync("/api/v1/users", technician)).JsonAsync(HttpStatusCode.Created);
        var working = await (await browser.PostAsJsonAsync("/api/v1/tokens", technician)).JsonAsync(HttpStatusCode.Created);
        await Forms.SubmitAsync(browser, "/sign-in", account.userName, account.password);
        return
        [
            (Caller.Nobody, server.Client(null)),
            (Caller.AnotherStation, server.Client(await server.AddStationAsync("another"))),
            (Caller.TheStation, server.Client(await server.AddStationAsync(StationId))),
            (Caller.Reader, server.Client((string)issued["token"]!)),
            (Caller.ReaderInBrowser, browser),
            (Caller.Technician, server.Client((string)working["token"]!)),
            (Caller.Administrator, admin),
        ];
    }
}
