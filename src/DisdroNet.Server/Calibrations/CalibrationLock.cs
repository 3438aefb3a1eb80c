using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core;
using DisdroNet.Core.Stations;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>A result that a user fixed for the drops of a period: the paper's factory mode.</summary>
[Table("calibration_locks")]
[Index(nameof(StationId))]
internal sealed class CalibrationLock
{
    public long Id { get; init; }

    public required string StationId { get; init; }

    public long CalibrationId { get; init; }

    public CalibrationRow Calibration { get; init; } = null!;

    public DateTime From { get; init; }

    /// <summary>Null until it is unlocked.</summary>
    public DateTime? To { get; set; }

    /// <summary>The drops that it holds for. They are all of the sensor on which the result's window begins, even where a swap is logged later.</summary>
    public Period PeriodAt(Station station)
    {
        var begun = Calibration.WindowFrom ?? From;
        return new Period(
            station.SensorSwaps.Where(swap => swap <= begun).Append(From).Max(),
            station.SensorSwaps.Where(swap => swap > begun).Append(To ?? Period.Always.To).Min());
    }

    public bool IsInForceAt(Station station) => PeriodAt(station).To == Period.Always.To;
}
