using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

/// <summary>The rules by which one station's alerts are raised and resolved. It has at most one open alert of a kind.</summary>
/// <param name="newest">The station's last alert of each kind.</param>
internal sealed class AlertBook(string stationId, IEnumerable<Alert> newest, DateTime now)
{
    /// <summary>Flags that are no further apart than this are one fault.</summary>
    private static readonly TimeSpan SameFault = TimeSpan.FromDays(1);

    // A flag on the edge of detection can come and go with each result, and the webhook should not hear every turn.
    private static readonly TimeSpan ReopeningSettles = TimeSpan.FromMinutes(15);

    private readonly Dictionary<string, Alert> alerts = newest.ToDictionary(alert => alert.Kind);

    public List<Alert> Raised { get; } = [];

    /// <summary>Those that were raised, resolved or opened again.</summary>
    public HashSet<Alert> Changed { get; } = [];

    public IEnumerable<string> OpenFlags =>
        alerts.Values.Where(alert => alert is { ResolvedAt: null, To: not null }).Select(alert => alert.Kind).Order(StringComparer.Ordinal);

    public bool HasLaserFault => alerts.GetValueOrDefault(Alert.LaserFault) is { ResolvedAt: null };

    /// <summary>The books of some stations, whose alerts <paramref name="db"/> tracks.</summary>
    public static async Task<Dictionary<string, AlertBook>> OpenAsync(NetworkDb db, string[] stationIds, DateTime now, CancellationToken cancellation)
    {
        var newest = await db.Alerts
            .FromSql($"SELECT DISTINCT ON (station_id, kind) * FROM alerts WHERE station_id = ANY ({stationIds}) ORDER BY station_id, kind, id DESC")
            .ToListAsync(cancellation);
        var byStation = newest.ToLookup(alert => alert.StationId);
        return stationIds.ToDictionary(id => id, id => new AlertBook(id, byStation[id], now));
    }

    /// <param name="since">The last contact; null unless the station is silent.</param>
    public void NoteSilence(DateTime? since) =>
        Note(Alert.Silent, since is null ? null : $"Nothing has come since {since:yyyy-MM-dd HH:mm} UTC. Check its power, its link and its key.");

    /// <param name="error">Null unless the job keeps failing.</param>
    public void NoteJob(string? error) => Note(Alert.JobFailing, error is null ? null : $"Its calibration keeps failing: {error}");

    /// <param name="time">That of a file's last spectrum. One older than the last change of state says nothing of the laser now.</param>
    /// <param name="cause">Null where the laser worked then.</param>
    public void NoteLaser(DateTime time, string? cause)
    {
        if (!(time <= alerts.GetValueOrDefault(Alert.LaserFault)?.From) && (cause is not null || HasLaserFault))
        {
            Note(Alert.LaserFault, cause is null ? null : $"At {time:yyyy-MM-dd HH:mm} UTC the sensor reported that its laser is {cause}. It measures nothing.");
            alerts[Alert.LaserFault].From = time;
        }
    }

    /// <param name="flags">Those of the latest result.</param>
    /// <param name="provenSince">Enough rain has fallen since this time to show that an earlier fault is gone.</param>
    /// <param name="witnessed">What the neighbours saw. It is newer than any result, so it holds over a flag of its kind.</param>
    public void NoteFlags(IReadOnlyList<Flag> flags, DateTime? provenSince, params IReadOnlyList<WitnessedFault> witnessed)
    {
        // Frost is weather, and there is nothing to mend.
        var latest = flags.Where(flag => flag.Kind != FlagKind.Frost)
            .GroupBy(flag => flag.Kind.Name(), (kind, same) => (Kind: kind, Flag: same.MaxBy(flag => flag.Period.To)!))
            .ToDictionary(last => last.Kind, last => (last.Flag.Period.From, last.Flag.Period.To, last.Flag.Detail, IsOver: provenSince - last.Flag.Period.To >= SameFault));
        foreach (var fault in witnessed)
        {
            if (!fault.IsOver)
            {
                latest[fault.Kind] = (fault.From, fault.To, fault.Detail, IsOver: false);
            }
            else if (latest.TryGetValue(fault.Kind, out var flag) && flag.To <= fault.To)
            {
                latest[fault.Kind] = flag with { IsOver = true };
            }
        }

        foreach (var gone in OpenFlags.Except(latest.Keys).ToList())
        {
            SetOpen(alerts[gone], false);
        }

        foreach (var (kind, (from, to, detail, isOver)) in latest)
        {
            var alert = alerts.GetValueOrDefault(kind) is { } last && (last.ResolvedAt is null || from - last.To <= SameFault) ? last : Raise(kind);
            if (!isOver || alert.To is null)
            {
                (alert.Detail, alert.From, alert.To) = (detail, alert.From < from ? alert.From : from, alert.To > to ? alert.To : to);
            }

            SetOpen(alert, !isOver);
        }
    }

    /// <summary>A retired station has no alerts.</summary>
    public void ForgetLaser() => Note(Alert.LaserFault, null);

    private void Note(string kind, string? detail)
    {
        var open = alerts.GetValueOrDefault(kind) is { ResolvedAt: null } last ? last : null;
        if (detail is not null)
        {
            (open ?? Raise(kind)).Detail = detail;
        }
        else if (open is not null)
        {
            SetOpen(open, false);
        }
    }

    private Alert Raise(string kind)
    {
        var alert = alerts[kind] = new Alert { StationId = stationId, Kind = kind, RaisedAt = now, AnnounceAt = now };
        Raised.Add(alert);
        Changed.Add(alert);
        return alert;
    }

    private void SetOpen(Alert alert, bool isOpen)
    {
        if (isOpen == alert.ResolvedAt.HasValue)
        {
            (alert.ResolvedAt, alert.AnnounceAt) = isOpen ? ((DateTime?)null, now + ReopeningSettles) : (now, now);
            Changed.Add(alert);
        }
    }
}
