using Microsoft.AspNetCore.Components;

namespace DisdroNet.Server.Dashboard.Links;

/// <summary>A live page whose settings are all in its address, so that a link, a reload and the back button keep them.</summary>
public abstract class LinkedPage : LiveComponent
{
    /// <summary>Binding one name makes the framework set the parameters again whenever any part of the query changes.</summary>
    [SupplyParameterFromQuery(Name = "from")]
    protected string? From { get; set; }

    protected PageLink Link { get; private set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    protected override void OnParametersSet()
    {
        Link = new PageLink(Navigation);
        base.OnParametersSet();
    }
}
