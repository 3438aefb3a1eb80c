using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Peers;

/// <param name="Members">How many stations in service have it.</param>
public sealed record ModelCount(string Name, int Members);

/// <summary>A station in service that has a model's sensor.</summary>
/// <param name="Result">Its latest calibration. Null before the first.</param>
public sealed record ModelStation(string Id, string? Name, CalibrationDocument? Result)
{
    internal CalibrationCurve? Curve { get; } = Result?.ToResult().Curve;
}

/// <summary>Lists the sensor models and their members.</summary>
internal sealed class SensorModels(IDbContextFactory<NetworkDb> databases)
{
    public async Task<List<ModelCount>> ListAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.Database.SqlQuery<ModelCount>(
            $"""
            SELECT trim(mode() WITHIN GROUP (ORDER BY settings -> 'sensor' ->> 'model')) AS name, count(*)::int AS members
            FROM stations WHERE model_key IS NOT NULL AND retired_at IS NULL GROUP BY model_key ORDER BY model_key
            """).ToListAsync(cancellation);
    }

    /// <exception cref="RefusedException">No station has it.</exception>
    public async Task<Paged<ModelStation>> ReadMembersAsync(string model, int page, int pageSize, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var key = StationRow.KeyOf(model);
        var members = await db.Stations.Where(row => row.ModelKey == key && row.RetiredAt == null).OrderBy(row => row.SearchKey)
            .LeftJoin(db.CurrentCalibrations, row => row.Id, current => current.StationId,
                (row, current) => new { row.Id, row.Name, Latest = (CalibrationRow?)current!.Calibration })
            .AsNoTracking().PageAsync(page, pageSize, cancellation);
        return members.Total > 0
            ? new Paged<ModelStation>(members.Total, page, pageSize, [.. members.Items.Select(member => new ModelStation(member.Id, member.Name, member.Latest?.Document()))])
            : throw RefusedException.NotFound($"No station in service has a sensor of the model '{model}'.");
    }
}
