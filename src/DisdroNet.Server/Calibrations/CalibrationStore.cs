using System.Security.Cryptography;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;
using DisdroNet.Server.Calibrations.Pooling;
using DisdroNet.Server.Operations;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Computes results and keeps them.</summary>
internal sealed class CalibrationStore(IDbContextFactory<NetworkDb> databases, SeriesLoader loader, OwnResults ownResults, ServerMetrics metrics, TimeProvider clock)
{
    /// <summary>Waits until no one on any node is calibrating the station by this method, and keeps them waiting until the open transaction ends.</summary>
    public static Task TakeTurnAsync(NetworkDb db, string stationId, CalibrationMethod method, CancellationToken cancellation) =>
        db.LockAsync($"calibrate {stationId} by {method}", cancellation);

    /// <summary>The result for a window, in a transaction of its own.</summary>
    public async Task<CalibrationRow> FindOrCalibrateAsync(
        Site site, RainWindow window, CalibrationMethod method, CalibrationOrigin origin, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await TakeTurnAsync(db, site.Id, method, cancellation);
        var input = await CalibrationInput.ListAsync(db, site, window, cancellation);
        var row = await FindOrCalibrateAsync(db, origin == CalibrationOrigin.History ? input.Once() : input, method, origin, cancellation);
        await transaction.CommitAsync(cancellation);
        return row;
    }

    /// <summary>The kept result for this very input, or a new one. The caller has taken its turn.</summary>
    public async Task<CalibrationRow> FindOrCalibrateAsync(
        NetworkDb db, CalibrationInput input, CalibrationMethod method, CalibrationOrigin origin, CancellationToken cancellation)
    {
        var (site, begunAt) = (input.Site, clock.GetUtcNow().UtcDateTime);
        var network = method == CalibrationMethod.Physical && site.Station is { Peers.Count: > 0 } or { Sensor.Model: not null }
            ? new StoredStations(db, loader, ownResults, input, cancellation)
            : null;
        var fingerprint = network is null ? input.FingerprintFor(method) : await network.FingerprintAsync();
        if (await FindAsync(db, site.Id, fingerprint, cancellation) is { } kept)
        {
            return kept;
        }

        // A result must be kept under what it rests on: after a withdrawal, the input that was listed can be the input again.
        var listed = fingerprint;
        (var result, fingerprint) = await (network is null ? CalibrateAloneAsync(db, input, method, cancellation) : CalibrateInNetworkAsync(network, listed));
        if (!fingerprint.SequenceEqual(listed) && await FindAsync(db, site.Id, fingerprint, cancellation) is { } keptAsRead)
        {
            return keptAsRead;
        }

        result = input.Window.Caveat is { } caveat ? result with { Reasons = [.. result.Reasons, caveat] } : result;
        var row = new CalibrationRow
        {
            StationId = site.Id,
            Method = method,
            Origin = origin,
            ComputedAt = clock.GetUtcNow().UtcDateTime,
            Fingerprint = fingerprint,
            WindowFrom = input.Window.Span?.From,
            WindowTo = input.Window.Span?.To,
            DataTo = result.Span?.To,
            Verdict = result.Verdict,
            Settings = site.Settings.ToJson(),
            Result = CalibrationDocument.Of(result).ToJson(),
            Withdrawals = await ResultMarks.MadeSinceAsync(db, input, begunAt, cancellation),
        };

        if (origin == CalibrationOrigin.Automatic && await db.FindLatestAsync(site.Id, cancellation) is { } latest && latest.SaysTheSameAs(row))
        {
            return latest;
        }

        // What is kept must open again, so a result that would not is a failure now.
        row.Document();
        db.Calibrations.Add(row);
        await db.SaveChangesAsync(cancellation);
        return row;
    }

    private static async Task<CalibrationRow?> FindAsync(NetworkDb db, string stationId, byte[] fingerprint, CancellationToken cancellation)
    {
        var kept = await db.Calibrations.AsNoTracking().FirstOrDefaultAsync(row => row.StationId == stationId && row.Fingerprint == fingerprint, cancellation);
        if (kept is { Withdrawals: not [] })
        {
            // The data that count now are the very ones that it rests on.
            kept.Withdrawals = [];
            await db.Calibrations.Where(row => row.Id == kept.Id).ExecuteUpdateAsync(row => row.SetProperty(row => row.Withdrawals, kept.Withdrawals), cancellation);
        }

        return kept;
    }

    private async Task<(CalibrationResult Result, byte[] Fingerprint)> CalibrateAloneAsync(
        NetworkDb db, CalibrationInput input, CalibrationMethod method, CancellationToken cancellation)
    {
        var (observations, asRead) = await input.ReadAsync(db, loader, cancellation);
        var started = clock.GetTimestamp();
        var result = Calibrator.Calibrate(input.Site.Station.WithBeamOf(observations), observations, new CalibrationSettings { Method = method });
        metrics.Calibrated(method, clock.GetElapsedTime(started));
        return (result, asRead.FingerprintFor(method));
    }

    private async Task<(CalibrationResult Result, byte[] Fingerprint)> CalibrateInNetworkAsync(StoredStations network, byte[] listed)
    {
        var started = clock.GetTimestamp();
        var result = await network.CalibrateAsync();
        metrics.Calibrated(CalibrationMethod.Physical, clock.GetElapsedTime(started));
        return (result, network.HasShifted ? RandomNumberGenerator.GetBytes(listed.Length) : listed);
    }
}
