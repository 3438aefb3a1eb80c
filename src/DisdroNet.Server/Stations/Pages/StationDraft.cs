using DisdroNet.Formats;

namespace DisdroNet.Server.Stations.Pages;

/// <summary>The settings that the form shows, flat and open to change.</summary>
internal sealed record StationDraft
{
    public StationDraft(StationDocument station)
    {
        (Id, Name, Latitude, Longitude, AltitudeM) = (station.Id, station.Name, station.Latitude, station.Longitude, station.AltitudeM);
        var sensor = station.Sensor;
        (Creator, Institution, License, ThiesAu) = (station.Attribution?.Creator, station.Attribution?.Institution, station.Attribution?.License, sensor.ThiesAu);
        (AreaCm2, DeadTimeMs, Threshold, BeamWidthMm) = (sensor.AreaCm2 > 0 ? sensor.AreaCm2 : null, sensor.DeadTimeMs, sensor.Threshold, sensor.BeamWidthMm);
        (Spread, Model, SizeUncertainty, Peers) = (sensor.Spread, sensor.Model, sensor.SizeUncertainty, string.Join(", ", station.Peers ?? []));
        (TipDepthMm, TipTimeS, GaugeUncertainty) = (station.Gauge?.TipDepthMm, station.Gauge?.TipTimeS, station.Gauge?.ScaleUncertainty);
        (Efficiency, ExtinctionUncertainty) = (station.Extinction?.Efficiency, station.Extinction?.ScaleUncertainty);
        (RadarUncertainty, FallSpeed) = (station.Radar?.ScaleUncertainty, station.FallSpeed?.ToLowerInvariant());
        RadarCalibrates = station.Radar?.Calibrates ?? true;
        (GaugeFrom, ExtinctionFrom) = (station.GaugeFrom, station.ExtinctionFrom);
    }

    public string Id { get; set; }

    public string? Name { get; set; }

    public string? Creator { get; set; }

    public string? Institution { get; set; }

    public string? License { get; set; }

    public double? Latitude { get; set; }

    public double? Longitude { get; set; }

    public double? AltitudeM { get; set; }

    public double? AreaCm2 { get; set; }

    public double? ThiesAu { get; set; }

    public double? DeadTimeMs { get; set; }

    public double? Threshold { get; set; }

    public double? BeamWidthMm { get; set; }

    public SpreadDocument? Spread { get; set; }

    public string? Model { get; set; }

    public double? SizeUncertainty { get; set; }

    /// <summary>Their ids, as <see cref="StationList.PeersIn"/> reads them.</summary>
    public string? Peers { get; set; }

    public double? TipDepthMm { get; set; }

    public double? TipTimeS { get; set; }

    public double? GaugeUncertainty { get; set; }

    public double? Efficiency { get; set; }

    public double? ExtinctionUncertainty { get; set; }

    public double? RadarUncertainty { get; set; }

    public bool RadarCalibrates { get; set; } = true;

    public string? FallSpeed { get; set; }

    public string? GaugeFrom { get; set; }

    public string? ExtinctionFrom { get; set; }

    /// <summary>Keeps what the form does not show: exclusions, swaps and read options.</summary>
    public StationDocument ApplyTo(StationDocument station) => station with
    {
        Id = Id.Trim(),
        Name = Filled(Name),
        Attribution = (Filled(Creator) ?? Filled(Institution) ?? Filled(License)) is null
            ? null
            : new() { Creator = Filled(Creator), Institution = Filled(Institution), License = Filled(License) },
        Latitude = Latitude,
        Longitude = Longitude,
        AltitudeM = AltitudeM,
        Sensor = new()
        {
            AreaCm2 = AreaCm2 ?? 0,
            ThiesAu = ThiesAu,
            DeadTimeMs = DeadTimeMs,
            Threshold = Threshold,
            BeamWidthMm = BeamWidthMm,
            Spread = Spread,
            Model = Filled(Model),
            SizeUncertainty = SizeUncertainty,
        },
        Peers = StationList.PeersIn(Peers),
        Gauge = (TipDepthMm ?? TipTimeS ?? GaugeUncertainty) is null
            ? null
            : new() { TipDepthMm = TipDepthMm ?? 0, TipTimeS = TipTimeS, ScaleUncertainty = GaugeUncertainty },
        Extinction = (Efficiency ?? ExtinctionUncertainty) is null ? null : new() { Efficiency = Efficiency, ScaleUncertainty = ExtinctionUncertainty },
        Radar = RadarUncertainty is null && RadarCalibrates ? null : new() { ScaleUncertainty = RadarUncertainty, Calibrates = RadarCalibrates ? null : false },
        FallSpeed = Filled(FallSpeed),
        GaugeFrom = Filled(GaugeFrom),
        ExtinctionFrom = Filled(ExtinctionFrom),
    };

    private static string? Filled(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();
}
