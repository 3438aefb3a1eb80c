using System.Security.Claims;
using DisdroNet.Server.Hosting;
using Microsoft.AspNetCore.Components.Authorization;
using MudBlazor;

namespace DisdroNet.Server.Dashboard;

/// <summary>Runs what a button asks for as the page's user, and tells that user of a refusal in the API's words.</summary>
internal sealed class UserActions(AuthenticationStateProvider authentication, ISnackbar messages)
{
    /// <returns>Whether it worked.</returns>
    public async Task<bool> TryAsync(Func<ClaimsPrincipal, Task> action)
    {
        try
        {
            await action((await authentication.GetAuthenticationStateAsync()).User);
            return true;
        }
        catch (Exception error) when (ProblemResponses.Describe(error) is { Detail: { } detail })
        {
            messages.Add(detail, Severity.Error, message => message.RequireInteraction = true);
            return false;
        }
    }
}
