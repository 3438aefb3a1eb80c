using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace DisdroNet.Server.Storage;

/// <summary>
/// Statements that go to the database in one exchange, within a context's open transaction. It is for the work of every minute,
/// where an exchange costs more than its statement. Values become parameters, as they do in EF's own interpolated SQL.
/// </summary>
internal sealed class SqlBatch(NetworkDb db)
{
    private static readonly ConcurrentDictionary<string, string> Texts = new(ReferenceEqualityComparer.Instance);

    private readonly List<(NpgsqlBatchCommand Command, Action<NpgsqlDataReader>? ReadRow)> statements = [];

    /// <summary>Adds a statement that returns no rows. One that can be given a null must tell its type by where it stands.</summary>
    public SqlBatch Add(FormattableString statement) => Add(statement, null);

    /// <returns>The rows, once the batch has run.</returns>
    public List<T> Query<T>(FormattableString query, Func<NpgsqlDataReader, T> readRow)
    {
        List<T> rows = [];
        Add(query, row => rows.Add(readRow(row)));
        return rows;
    }

    /// <summary>Runs what was added since the last run.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        if (statements is [])
        {
            return;
        }

        await using var batch = new NpgsqlBatch((NpgsqlConnection)db.Database.GetDbConnection());
        statements.ForEach(statement => batch.BatchCommands.Add(statement.Command));
        await using var rows = await batch.ExecuteReaderAsync(cancellation);
        foreach (var readRow in statements.Select(statement => statement.ReadRow).OfType<Action<NpgsqlDataReader>>())
        {
            while (await rows.ReadAsync(cancellation))
            {
                readRow(rows);
            }

            await rows.NextResultAsync(cancellation);
        }

        statements.Clear();
    }

    private SqlBatch Add(FormattableString statement, Action<NpgsqlDataReader>? readRow)
    {
        var command = new NpgsqlBatchCommand(Texts.GetOrAdd(
            statement.Format,
            (format, count) => string.Format(CultureInfo.InvariantCulture, format, [.. Enumerable.Range(1, count).Select(number => $"${number}")]),
            statement.ArgumentCount));
        foreach (var value in statement.GetArguments())
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value ?? DBNull.Value });
        }

        statements.Add((command, readRow));
        return this;
    }
}
