using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Which result stands for a station's recent rain.</summary>
[Table("current_calibrations")]
internal sealed class CurrentCalibration
{
    [Key]
    public required string StationId { get; init; }

    public long CalibrationId { get; init; }

    public CalibrationRow Calibration { get; init; } = null!;

    /// <returns>Whether that is a change.</returns>
    public static async Task<bool> PointToAsync(NetworkDb db, CalibrationRow row, CancellationToken cancellation) =>
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO current_calibrations AS latest (station_id, calibration_id) VALUES ({row.StationId}, {row.Id})
            ON CONFLICT (station_id) DO UPDATE SET calibration_id = excluded.calibration_id WHERE latest.calibration_id <> excluded.calibration_id
            """,
            cancellation) > 0;
}
