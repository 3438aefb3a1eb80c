namespace DisdroNet.Core.Calibration;

/// <summary>What can fix a sensor's scale without the help of another sensor.</summary>
public enum ScaleKind
{
    Gauge,
    Laser,
    Radar,

    /// <summary>The sizes that a factory-calibrated disdrometer reports.</summary>
    Maker,
}

/// <summary>An instrument that a calibration traces back to.</summary>
/// <param name="Path">The peers that lead to it, the last being its station. Empty for the station's own instrument.</param>
/// <param name="Share">Its share in the scale. The shares of a result add up to 1.</param>
public sealed record ScaleSource(ScaleKind Kind, IReadOnlyList<string> Path, double Share);

/// <summary>What came of one of a station's peers.</summary>
/// <param name="DistanceM">Null where a station has no position.</param>
/// <param name="Weight">Its share among the peers. Zero for one that was not used.</param>
/// <param name="SharedRainMm">The rain in which the two were compared.</param>
/// <param name="Unused">Why it was not used, as the end of a sentence that starts with its id. Null for one that was.</param>
public sealed record PeerUse(string Id, double? DistanceM, double Weight, double SharedRainMm, string? Unused);

/// <summary>What came of a sensor's model.</summary>
/// <param name="Lenders">The other members whose shape it was held against. Empty where there are none yet.</param>
/// <param name="Fits">False where its own rain shows another shape, so that it stands alone.</param>
/// <param name="LentSpread">Whether its spread is the one that other members state.</param>
public sealed record ModelUse(string Name, IReadOnlyList<string> Lenders, bool Fits, bool LentSpread);
