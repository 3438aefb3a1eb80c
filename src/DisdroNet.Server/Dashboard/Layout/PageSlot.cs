using Microsoft.AspNetCore.Components;

namespace DisdroNet.Server.Dashboard.Layout;

/// <summary>A place on a page that another feature fills, so that the page need not know that feature.</summary>
public enum PageSlot
{
    /// <summary>Above every page.</summary>
    Banner,

    /// <summary>Above the table of stations.</summary>
    AboveOverview,

    /// <summary>Above a station's answer. A part in this slot or in a later one has the parameter <c>Id</c>.</summary>
    AboveAnswer,

    /// <summary>Beside the answer.</summary>
    StationRain,

    /// <summary>Between the answer and its curve.</summary>
    UnderAnswer,

    /// <summary>Under the calibration's drift.</summary>
    StationHistory,
}

internal sealed record PagePart(PageSlot Slot, Type Component);

internal static class PageParts
{
    public static IServiceCollection AddPagePart<T>(this IServiceCollection services, PageSlot slot)
        where T : IComponent => services.AddSingleton(new PagePart(slot, typeof(T)));
}
