using DisdroNet.Server.Access;
using MudBlazor.Services;

namespace DisdroNet.Server.Dashboard;

internal static class DashboardSetup
{
    public static void AddDashboard(this IServiceCollection services)
    {
        services.AddRazorComponents().AddInteractiveServerComponents();
        services.AddCascadingAuthenticationState().AddMudServices();
        services.AddScoped<UserActions>();

        // The first writer that can is used, so this one comes before the framework's.
        services.Insert(0, ServiceDescriptor.Singleton<IProblemDetailsWriter, ProblemPageWriter>());
    }

    public static void MapDashboard(this IEndpointRouteBuilder routes)
    {
        // Styles and scripts hold no data, and the sign-in page needs them.
        routes.MapStaticAssets().AllowAnonymous().ShortCircuit();
        routes.MapRazorComponents<App>().AddInteractiveServerRenderMode().RequireAuthorization(Policies.Read);
    }
}
