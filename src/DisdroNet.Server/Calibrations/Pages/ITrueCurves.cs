namespace DisdroNet.Server.Calibrations.Pages;

/// <summary>Knows the curves that calibrations should find. Only a simulation can, so a real network has none.</summary>
internal interface ITrueCurves
{
    /// <returns>The amplitude of a drop of a diameter in m at that time; null for a station that is not simulated.</returns>
    Func<double, double>? At(string stationId, DateTime time);
}
