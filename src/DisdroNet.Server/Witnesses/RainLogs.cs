using System.Text.Json;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Witnesses;
using DisdroNet.Formats;
using DisdroNet.Server.Series;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Witnesses;

/// <summary>Reads stations as witnesses.</summary>
internal sealed class RainLogs(SeriesLoader loader)
{
    /// <summary>More uploads than this between two readings say nothing new of a station's habits.</summary>
    private const int MostNewUploads = 100;

    /// <summary>The frost before a log starts can still be thawing in it.</summary>
    private static readonly TimeSpan Thaw = TimeSpan.FromDays(3);

    /// <summary>Adds the uploads that have come since to the cases' deliveries.</summary>
    public static async Task NoteUploadsAsync(NetworkDb db, IReadOnlyCollection<WitnessCase> cases, CancellationToken cancellation)
    {
        var known = cases.ToDictionary(found => found.StationId, found => found.ReadDeliveries());
        var since = known.Values.Select(deliveries => deliveries.LastReceivedAt ?? DateTime.UnixEpoch).ToArray();
        var uploads = await db.Database.SqlQuery<Arrival>(
            $"""
            SELECT upload.* FROM unnest({known.Keys.ToArray()}, {since}) AS known (station_id, since), LATERAL (
                SELECT station_id, series, received_at, first_at, last_at FROM uploads
                WHERE station_id = known.station_id AND received_at > known.since AND reread_of IS NULL
                ORDER BY received_at DESC LIMIT {MostNewUploads}) AS upload
            """).ToListAsync(cancellation);
        var byStation = uploads.OrderBy(upload => upload.ReceivedAt).ToLookup(upload => upload.StationId);
        foreach (var found in cases.Where(found => byStation.Contains(found.StationId)))
        {
            found.Deliveries = JsonSerializer.Serialize(byStation[found.StationId].Aggregate(known[found.StationId], (before, upload) =>
                before.With(upload.Series, upload.ReceivedAt, (upload.FirstAt, upload.LastAt) is ({ } first, { } last) ? new Period(first, last) : null)));
        }
    }

    /// <summary>Each station's last wet hours, without its frost.</summary>
    public static async Task<Dictionary<string, RainLog>> ReadAsync(
        NetworkDb db, IReadOnlyCollection<WitnessCase> cases, int wetHours, DateTime now, CancellationToken cancellation)
    {
        var ids = cases.Select(found => found.StationId).ToArray();
        var stations = await db.Database.SqlQuery<Calibrated>(
            $"""
            SELECT station.id, station.settings, station.first_record_at, law.a, law.gamma, law."gaugeClockAheadS" AS gauge_clock_ahead_s
            FROM stations AS station
            LEFT JOIN current_calibrations AS latest ON latest.station_id = station.id
            LEFT JOIN calibrations AS kept ON kept.id = latest.calibration_id
            LEFT JOIN LATERAL json_to_record(kept.result) AS law (a float8, gamma float8, "gaugeClockAheadS" float8) ON true
            WHERE station.id = ANY ({ids})
            """).ToDictionaryAsync(station => station.Id, cancellation);
        var hours = (await db.LoggedHours.FromSql(
            $"""
            SELECT logged.* FROM unnest({ids}) AS wanted (station_id), LATERAL (
                SELECT * FROM logged_hours WHERE station_id = wanted.station_id AND steps <> '' ORDER BY hour DESC LIMIT {wetHours}) AS logged
            """).AsNoTracking().ToListAsync(cancellation)).OrderBy(hour => hour.Hour).ToLookup(hour => hour.StationId);

        return cases.ToDictionary(found => found.StationId, found =>
        {
            var (station, deliveries, logged) = (stations[found.StationId], found.ReadDeliveries(), hours[found.StationId].ToList());
            var (settings, first) = (StationDocument.Parse(station.Settings), station.FirstRecordAt ?? now);
            var from = logged.Count == wetHours ? logged[0].Hour : deliveries.Reach - first > HourLogger.Memory ? deliveries.Reach - HourLogger.Memory : first;
            return new RainLog(settings.ToStation(), logged.SelectMany(hour => hour.Unpack()).ToArray(), from)
            {
                SensorUntil = deliveries.CompleteUntil(deliveries.Sensor, now),
                GaugeUntil = settings.Gauge is null ? null : deliveries.CompleteUntil(deliveries.Gauge, now),
                InTouchSince = deliveries.InTouchSince,
                Law = (station.A, station.Gamma) is ({ } a, { } gamma) ? new PowerLaw(a, gamma) : null,
                GaugeClockAhead = TimeSpan.FromSeconds(settings.GaugeFrom is null ? station.GaugeClockAheadS ?? 0 : 0),
            };
        });
    }

    /// <param name="period">The time whose frost matters.</param>
    public async Task<RainLog> WithFrostAsync(NetworkDb db, RainLog log, Period period, CancellationToken cancellation)
    {
        var slots = await db.ListSlotsAsync(log.Station.Id, SeriesKind.Weather, period with { From = period.From - Thaw }, cancellation);
        return log with { Frost = RainLog.FrostIn((await loader.LoadAsync(db, slots, cancellation)).Weather.Span) };
    }

    private sealed record Arrival(string StationId, SeriesKind Series, DateTime ReceivedAt, DateTime? FirstAt, DateTime? LastAt);

    private sealed record Calibrated(string Id, string Settings, DateTime? FirstRecordAt, double? A, double? Gamma, double? GaugeClockAheadS);
}
