using DisdroNet.Core.Calibration;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Witnesses;

/// <summary>All that is known of a station's recent rain, as a witness or as the one that is judged.</summary>
/// <param name="Station">With its own gauge or none: a borrowed one tells of another place.</param>
/// <param name="Steps">Every wet step from <paramref name="From"/> on, in order of time.</param>
public sealed record RainLog(Station Station, ReadOnlyMemory<WetStep> Steps, DateTime From)
{
    /// <summary>Up to here, a step without drops had none. Null where the sensor has never reported. See <see cref="Deliveries.CompleteUntil"/>.</summary>
    public DateTime? SensorUntil { get; init; }

    public DateTime? GaugeUntil { get; init; }

    /// <summary>Null where the sensor has no calibration.</summary>
    public PowerLaw? Law { get; init; }

    public TimeSpan GaugeClockAhead { get; init; }

    /// <summary>See <see cref="FrostIn"/>. One station's frost holds for its neighbours too.</summary>
    public IReadOnlyList<Period> Frost { get; init; } = [];

    /// <summary>See <see cref="Deliveries.InTouchSince"/>.</summary>
    public DateTime? InTouchSince { get; init; }

    /// <summary>The times of frost, each with the thaw after it.</summary>
    public static IReadOnlyList<Period> FrostIn(ReadOnlySpan<WeatherSample> weather) => [.. new PeriodSet(new WeatherRecord(weather).FrostAndMelt())];
}
