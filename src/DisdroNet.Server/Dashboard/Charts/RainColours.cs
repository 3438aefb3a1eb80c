namespace DisdroNet.Server.Dashboard.Charts;

/// <summary>The one colour scale of every map and spectrum: pale for little and dark for much, so that it reads in grey too.</summary>
internal static class RainColours
{
    /// <summary>Evenly spaced, from the least value to the greatest.</summary>
    public static IReadOnlyList<string> Stops { get; } = ["#f6f9c4", "#c4e8b0", "#7ccbb8", "#3fb0c6", "#2589be", "#265aa6", "#3a2f8f"];

    /// <summary>The rain rates at the ends of the scale, which is logarithmic between them.</summary>
    public static (double From, double To) RatesMmPerH => (0.1, 100);
}
