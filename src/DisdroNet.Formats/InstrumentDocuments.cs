using System.Text.Json.Serialization;
using DisdroNet.Core.Stations;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats;

/// <summary>The disdrometer, in a <see cref="StationDocument"/>.</summary>
public sealed record SensorDocument
{
    // A Thies LPM's area is 4600 mm² × 1000 / AU.
    private const double ThiesCm2TimesAu = 46_000;

    /// <summary>The area on which drops are counted. Required, unless <see cref="ThiesAu"/> gives it.</summary>
    public double AreaCm2
    {
        get => ThiesAu is > 0 and var au ? Math.Round(ThiesCm2TimesAu / au, 3) : field;
        init;
    }

    /// <summary>A Thies LPM's parameter AU, which sets that device's own area in place of <see cref="AreaCm2"/>.</summary>
    public double? ThiesAu { get; init; }

    /// <summary>A drop hides smaller ones within this time. The default is 0.</summary>
    public double? DeadTimeMs { get; init; }

    /// <summary>The smallest amplitude reported, as a fraction of full scale. By default it is read from the data.</summary>
    public double? Threshold { get; init; }

    /// <summary>The width of an optical sensor's beam: 30 for a Parsivel, 20 for a Thies LPM.</summary>
    public double? BeamWidthMm { get; init; }

    /// <summary>How the amplitudes of equal drops differ across the face. Null means unknown.</summary>
    public SpreadDocument? Spread { get; init; }

    /// <summary>The name of its make and model. Sensors of one model share the shape of their curve and their spread.</summary>
    public string? Model { get; init; }

    /// <summary>For a sensor that reports sizes: one standard deviation, relative, of its maker's calibration. With it, the station can be a peer as it is.</summary>
    public double? SizeUncertainty { get; init; }

    internal Sensor ToSensor() => new(Decimals.Times(AreaCm2, 0.0001m))
    {
        DeadTime = TimeSpan.FromMicroseconds((long)Math.Round((DeadTimeMs ?? 0) * 1e3)),
        Threshold = Threshold,
        BeamWidthM = BeamWidthMm is { } width ? Decimals.Times(width, 0.001m) : null,
        Spread = Spread?.ToSpread(),
        Model = string.IsNullOrWhiteSpace(Model) ? null : Model.Trim(),
        SizeUncertainty = SizeUncertainty,
    };
}

/// <summary>The tipping bucket, in a <see cref="StationDocument"/>.</summary>
public sealed record GaugeDocument
{
    /// <summary>The rain that one tip stands for. Required.</summary>
    public double TipDepthMm { get; init; }

    /// <summary>How long the bucket swings. The default is 0.</summary>
    public double? TipTimeS { get; init; }

    /// <summary>One standard deviation of the scale, relative.</summary>
    public double? ScaleUncertainty { get; init; }

    internal Gauge ToGauge()
    {
        var gauge = new Gauge(Decimals.Times(TipDepthMm, 0.001m)) { TipTime = TimeSpan.FromMicroseconds((long)Math.Round((TipTimeS ?? 0) * 1e6)) };
        return gauge with { ScaleUncertainty = ScaleUncertainty ?? gauge.ScaleUncertainty };
    }
}

/// <summary>The laser or visibility sensor, in a <see cref="StationDocument"/>.</summary>
public sealed record ExtinctionDocument
{
    /// <summary>The extinction efficiency Qe. Null means unknown.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public double? Efficiency { get; init; }

    /// <summary>One standard deviation of the scale, relative.</summary>
    public double? ScaleUncertainty { get; init; }

    internal ExtinctionMeter ToMeter()
    {
        var meter = new ExtinctionMeter { Efficiency = Efficiency };
        return meter with { ScaleUncertainty = ScaleUncertainty ?? meter.ScaleUncertainty };
    }
}

/// <summary>The radar, in a <see cref="StationDocument"/>.</summary>
public sealed record RadarDocument
{
    /// <summary>One standard deviation of the scale, relative.</summary>
    public double? ScaleUncertainty { get; init; }

    /// <summary>False keeps its reflectivity out of the calibration, so that the radar can be checked against the drops. The default is true.</summary>
    public bool? Calibrates { get; init; }

    internal Radar ToRadar() => new() { ScaleUncertainty = ScaleUncertainty ?? new Radar().ScaleUncertainty, Calibrates = Calibrates ?? true };
}

/// <summary>A period whose data no calibration may use. <paramref name="To"/> is just outside it.</summary>
public sealed record ExclusionDocument(DateTime From, DateTime To, string? Reason = null);
