using System.Globalization;
using DisdroNet.Server.Dashboard;

namespace DisdroNet.Server.Peers.Pages;

/// <summary>How these pages write bands, distances and links.</summary>
internal static class Tell
{
    /// <summary>Rounded up, so that it never claims more than the band does.</summary>
    public static string HalfWidth(double? share) => share is null ? Show.Nothing : $"±{Math.Ceiling(100 * share.Value)}%";

    public static string Share(double share) => share is > 0 and < 0.005 ? "under 1%" : $"{100 * share:0}%";

    public static string Distance(double? metres) => metres switch
    {
        null => Show.Nothing,
        < 1000 => $"{metres:0} m",
        _ => string.Create(CultureInfo.InvariantCulture, $"{metres / 1000:0.0} km"),
    };

    // In the query, because a model's name may hold a slash.
    public static string ModelLink(string model) => $"model?name={Uri.EscapeDataString(model)}";
}
