using System.Diagnostics.Metrics;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;
using Npgsql;

namespace DisdroNet.Server.Operations;

/// <summary>Our own instruments; docs/operations.md lists them. None is labelled by station, so their number does not grow with the network.</summary>
internal sealed class ServerMetrics
{
    public const string MeterName = "DisdroNet";

    private readonly NpgsqlDataSource database;
    private readonly Counter<long> stored;
    private readonly Counter<long> read;
    private readonly Histogram<double> calibrations;
    private volatile Backlog? backlog;

    public ServerMetrics(IMeterFactory meters, NpgsqlDataSource database)
    {
        this.database = database;
        var meter = meters.Create(MeterName);
        stored = meter.CreateCounter<long>("disdronet.records.stored", description: "New records that uploads brought.");
        read = meter.CreateCounter<long>("disdronet.records.read", description: "Records fetched from the database for jobs, plots and products.");
        calibrations = meter.CreateHistogram<double>(
            "disdronet.calibration.duration", "s", "The time to compute one result.", advice: new() { HistogramBucketBoundaries = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10] });
        meter.CreateObservableGauge("disdronet.database.up", () => backlog is null ? 0 : 1, description: "Whether the database answered.");
        meter.CreateObservableGauge("disdronet.stations.waiting", () => Observe(now => now.Waiting), description: "Stations whose calibration is due.");
        meter.CreateObservableGauge("disdronet.stations.failing", () => Observe(now => now.Failing), description: "Stations whose last job failed.");
        meter.CreateObservableGauge("disdronet.stations.longest_wait", () => Observe(now => now.LongestWaitS), "s", "How long the first of them has been due.");
    }

    public void Stored(SeriesKind series, long records) => stored.Add(records, Tag("series", series.Name()));

    public void Read(SeriesKind series, long records) => read.Add(records, Tag("series", series.Name()));

    public void Calibrated(CalibrationMethod method, TimeSpan took) => calibrations.Record(took.TotalSeconds, Tag("method", method.Name()));

    /// <summary>Reads the gauges that describe the whole network.</summary>
    public async Task RefreshAsync(CancellationToken cancellation)
    {
        try
        {
            await using var query = database.CreateCommand(
                """
                SELECT count(*) FILTER (WHERE due_at <= now()), count(*) FILTER (WHERE failures > 0), greatest(0, extract(epoch FROM now() - min(due_at)))::float8
                FROM pending_calibrations
                """);
            await using var row = await query.ExecuteReaderAsync(cancellation);
            await row.ReadAsync(cancellation);
            backlog = new Backlog(row.GetInt64(0), row.GetInt64(1), row.GetDouble(2));
        }
        catch (Exception error) when (Database.IsAway(error))
        {
            backlog = null;
        }
    }

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    private IEnumerable<Measurement<double>> Observe(Func<Backlog, double> gauge) => backlog is { } now ? [new(gauge(now))] : [];

    private sealed record Backlog(long Waiting, long Failing, double LongestWaitS);
}
