using System.Net;
using System.Security.Claims;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Live;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.SignalR;
using Microsoft.Extensions.Options;

namespace DisdroNet.Server.Access;

internal static class AccessSetup
{
    public const string SignInPath = "/sign-in";
    public const int ShortestPassword = 12;

    private const string CookieOrBearer = nameof(CookieOrBearer);

    public static void AddAccess(this IServiceCollection services)
    {
        services.AddDataProtection().SetApplicationName("DisdroNet").PersistKeysToDbContext<NetworkDb>();
        services.AddIdentityCore<User>(identity =>
            {
                // Length makes a password strong; rules about its characters make it predictable.
                identity.Password = new PasswordOptions
                {
                    RequiredLength = ShortestPassword,
                    RequireDigit = false,
                    RequireLowercase = false,
                    RequireUppercase = false,
                    RequireNonAlphanumeric = false,
                };
                identity.User.AllowedUserNameCharacters = "";
            })
            .AddEntityFrameworkStores<NetworkDb>().AddClaimsPrincipalFactory<RoleClaims>().AddSignInManager<CountingSignInManager>();

        services.AddAuthentication(CookieOrBearer)
            .AddPolicyScheme(CookieOrBearer, null, scheme => scheme.ForwardDefaultSelector = ChooseScheme)
            .AddScheme<AuthenticationSchemeOptions, BearerAuthentication>(BearerAuthentication.SchemeName, null)
            .AddIdentityCookies();
        services.ConfigureApplicationCookie(cookie =>
        {
            cookie.Cookie.Name = "disdronet";
            (cookie.LoginPath, cookie.ReturnUrlParameter) = (SignInPath, "returnUrl");
            cookie.ForwardForbid = BearerAuthentication.SchemeName;
            cookie.Events.OnValidatePrincipal = RejectIfRevokedAsync;
            cookie.Events.OnRedirectToLogin = RedirectPeopleAsync;
        });
        services.AddAntiforgery(forms => forms.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest);
        services.AddPolicies();
        services.AddSingleton<FirstAdministrator>().AddSingleton<Tokens>().AddSingleton<RateLimits>();
        services.AddSingleton<OpenConnections>().Configure<HubOptions>(hubs => hubs.AddFilter<OpenConnections>());
    }

    public static void UseAccess(this WebApplication app)
    {
        var rates = app.Services.GetRequiredService<RateLimits>();
        app.Use(rates.LimitAddressAsync);
        app.Use(BrowserGuards.RefuseOtherSitesAsync);
        app.UseAuthentication();
        app.Use(rates.LimitKeyAsync);
        if (app.Services.GetRequiredService<ServerOptions>().IsDemo)
        {
            app.Use(AdmitLocalVisitor);
        }

        app.UseAuthorization();
        app.UseAntiforgery();
    }

    public static void MapSignOut(this IEndpointRouteBuilder routes) =>
        routes.MapPost("/sign-out", SignOut).RequireAuthorization(Policies.Read).ExcludeFromDescription();

    // Binding the form makes the framework check its anti-forgery token.
    private static SignOutHttpResult SignOut(IFormCollection _, HttpContext context, NetworkDb db)
    {
        if (context.User.UserId() is { } userId)
        {
            // After the reply, or the browser's other tabs would connect again while it still has the cookie.
            context.Response.OnCompleted(() => db.PublishAsync(new SignedOut(userId)));
        }

        return TypedResults.SignOut(new() { RedirectUri = SignInPath }, [IdentityConstants.ApplicationScheme]);
    }

    // A cookie only reads the API. Changes need a bearer, which another site cannot make a browser send.
    private static string ChooseScheme(HttpContext context) =>
        BearerAuthentication.SecretOf(context.Request) is not null
        || (context.Request.Path.StartsWithSegments("/api") && !HttpMethods.IsGet(context.Request.Method))
            ? BearerAuthentication.SchemeName
            : IdentityConstants.ApplicationScheme;

    private static async Task RejectIfRevokedAsync(CookieValidatePrincipalContext context)
    {
        if (await context.HttpContext.RequestServices.GetRequiredService<SignInManager<User>>().ValidateSecurityStampAsync(context.Principal) is null)
        {
            context.RejectPrincipal();
        }
    }

    private static Task RedirectPeopleAsync(RedirectContext<CookieAuthenticationOptions> context)
    {
        if (context.Request.IsFromProgram())
        {
            return context.HttpContext.ChallengeAsync(BearerAuthentication.SchemeName);
        }

        context.Response.Redirect(context.RedirectUri);
        return Task.CompletedTask;
    }

    // A proxy on this machine also connects from loopback, and so does a foreign page whose name resolves to it; the headers give both away.
    private static Task AdmitLocalVisitor(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var isLocal = context.Connection.RemoteIpAddress is { } address && IPAddress.IsLoopback(address)
            && (request.Host.Host == "localhost" || (IPAddress.TryParse(request.Host.Host, out var host) && IPAddress.IsLoopback(host)))
            && !request.Headers.ContainsKey("X-Forwarded-For") && !request.Headers.ContainsKey("X-Original-For") && !request.Headers.ContainsKey("Forwarded");
        if (isLocal && context.User.Identity?.IsAuthenticated != true && BearerAuthentication.SecretOf(request) is null)
        {
            context.User = Callers.Named("Visitor", Role.Reader);
        }

        return next(context);
    }

    private sealed class RoleClaims(UserManager<User> users, IOptions<IdentityOptions> options) : UserClaimsPrincipalFactory<User>(users, options)
    {
        protected override async Task<ClaimsIdentity> GenerateClaimsAsync(User user)
        {
            var identity = await base.GenerateClaimsAsync(user);
            identity.AddClaim(Callers.RoleClaim(user.Role));
            return identity;
        }
    }
}
