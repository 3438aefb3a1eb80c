using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>
/// Where the operator asks for it, keeps one old automatic result for each hour of data. In light rain, results outweigh the records.
/// Workers may do this at the same time, since each would delete the same rows.
/// </summary>
internal sealed partial class ResultThinning(IDbContextFactory<NetworkDb> databases, IConfiguration configuration, TimeProvider clock, ILogger<ResultThinning> log)
    : BackgroundService
{
    private const string AgeKey = "Results:ThinAfterDays";

    private static readonly TimeSpan Interval = TimeSpan.FromDays(1);

    private readonly TimeSpan? age = string.IsNullOrEmpty(configuration[AgeKey]) ? null
        : int.TryParse(configuration[AgeKey], out var days) && days is > 0 and < 100_000 ? TimeSpan.FromDays(days)
        : throw new StartupException($"{AgeKey} must be a whole number of days, from 1 to 99999.");

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (age is { } least)
        {
            try
            {
                await ThinAsync(clock.GetUtcNow().UtcDateTime - least, stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(error);
            }

            await Task.Delay(Interval, clock, stoppingToken);
        }
    }

    // A station at a time, so that no transaction is long.
    private async Task ThinAsync(DateTime computedBefore, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        db.Database.SetCommandTimeout(TimeSpan.FromMinutes(10));
        foreach (var id in await db.Stations.Select(station => station.Id).ToListAsync(cancellation))
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                DELETE FROM calibrations WHERE id IN (
                    SELECT id FROM (
                        SELECT id, row_number() OVER (PARTITION BY method, date_trunc('hour', data_to, 'UTC') ORDER BY data_to DESC, id DESC) AS rank
                        FROM calibrations
                        WHERE station_id = {id} AND origin = {(int)CalibrationOrigin.Automatic} AND computed_at < {computedBefore}) AS old
                    WHERE rank > 1
                    EXCEPT SELECT calibration_id FROM current_calibrations WHERE station_id = {id}
                    EXCEPT SELECT calibration_id FROM calibration_locks WHERE station_id = {id})
                """,
                cancellation);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Old results cannot be thinned today.")]
    private partial void LogFailure(Exception error);
}
