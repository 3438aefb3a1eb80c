using Npgsql;

namespace DisdroNet.Benchmarks.Server;

/// <summary>Gives stations the past of others within the database, which is many times quicker than uploading it. It suits the schema of any release.</summary>
internal static class StationCopies
{
    private static readonly string[] Tables = ["blocks", "slot_tallies", "hourly_tallies", "refit_margins", "calibrations"];

    public static async Task MakeAsync(NpgsqlDataSource database, string[] copies, string[] originals)
    {
        const string pairs = "unnest($1, $2) AS pair (copy, original)";
        foreach (var table in Tables)
        {
            if (await ColumnsAsync(table, "id") is { } columns)
            {
                await RunAsync($"INSERT INTO {table} (station_id, {columns}) SELECT copy, {columns} FROM {pairs} JOIN {table} ON station_id = original");
            }
        }

        var current = await ColumnsAsync("current_calibrations", "calibration_id") is { } method ? $", latest.{method}" : "";
        await RunAsync(
            $"""
            INSERT INTO current_calibrations (station_id, calibration_id{current.Replace("latest.", "", StringComparison.Ordinal)})
            SELECT copy, copied.id{current} FROM {pairs}
            JOIN current_calibrations AS latest ON latest.station_id = original JOIN calibrations AS result ON result.id = latest.calibration_id
            JOIN calibrations AS copied ON copied.station_id = copy AND copied.fingerprint = result.fingerprint
            """);
        await RunAsync(
            $"""
            UPDATE stations SET (counts, first_record_at, last_record_at, last_contact_at) = (other.counts, other.first_record_at, other.last_record_at, other.last_contact_at)
            FROM {pairs} JOIN stations AS other ON other.id = original WHERE stations.id = copy
            """);

        // A network that has run for a while has done both, and neither should fall into the measurement.
        foreach (var upkeep in (string[])["VACUUM ANALYZE", "CHECKPOINT"])
        {
            await using var command = database.CreateCommand(upkeep);
            await command.ExecuteNonQueryAsync();
        }

        async Task<string?> ColumnsAsync(string table, string without)
        {
            await using var query = database.CreateCommand(
                $"""
                SELECT string_agg(quote_ident(column_name), ', ') FROM information_schema.columns
                WHERE table_schema = 'public' AND table_name = '{table}' AND column_name NOT IN ('station_id', '{without}')
                """);
            return await query.ExecuteScalarAsync() as string;
        }

        async Task RunAsync(string sql)
        {
            await using var command = database.CreateCommand(sql);
            command.Parameters.Add(new() { Value = copies });
            command.Parameters.Add(new() { Value = originals });
            await command.ExecuteNonQueryAsync();
        }
    }
}
