using System.Text.Json;
using DisdroNet.Core.Products;
using Parquet;
using Parquet.Schema;

namespace DisdroNet.Formats.Products;

/// <summary>Steps as Parquet, with the columns of the CSV. Their provenance is JSON in the file's metadata.</summary>
internal sealed class StepParquet
{
    /// <summary>A group waits in memory, some 10 MB of it, and the description of every group waits for the footer.</summary>
    private const int GroupRows = 16_384;

    /// <summary>The second is where pandas finds a frame's <c>attrs</c>.</summary>
    private static readonly string[] MetadataKeys = ["disdronet", "PANDAS_ATTRS"];

    private readonly StepLayout layout;
    private readonly DataField[] fields;
    private readonly DateTime[][] times = [new DateTime[GroupRows], new DateTime[GroupRows]];
    private readonly string[][] words = new string[GroupRows][];
    private readonly double[][] numbers;
    private readonly double[] row;
    private readonly int[] isPresent = new int[GroupRows];
    private int rows;

    private StepParquet(ProductSet header)
    {
        layout = new StepLayout(header);
        (row, numbers) = (new double[1 + layout.Width], [.. Enumerable.Range(0, 1 + layout.Width).Select(_ => new double[GroupRows])]);
        fields =
        [
            Instants("time"), Instants("start"), .. StepWords.Columns.Select(name => new DataField<string>(name)),
            .. layout.Columns.Select(column => column.Name).Prepend("coverage").Select(name => new DataField<double?>(name)),
        ];
    }

    public static async Task WriteAsync(Stream output, IAsyncEnumerable<ProductFeed> stations, CancellationToken cancellation)
    {
        await using var each = stations.GetAsyncEnumerator(cancellation);
        var first = await each.MoveNextAsync() ? each.Current.Header : throw new ArgumentException("There is no station.", nameof(stations));
        var (table, sources) = (new StepParquet(first), new List<StationProvenance>());
        await using var spool = new SpoolStream(output);
        var options = new ParquetOptions();
        Array.ForEach(StepWords.Columns, name => options.ColumnEncodingHints[name] = EncodingHint.Dictionary);

        // After a failure the footer stays in the spool, so that no reader takes the rows so far for all.
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(table.fields), spool, options, cancellationToken: cancellation))
        {
            do
            {
                sources.Add(StationProvenance.Of(each.Current));
                var spelling = new StepWords(each.Current.Header);
                await foreach (var step in each.Current.Steps.WithCancellation(cancellation))
                {
                    if (table.Add(step, spelling) == GroupRows)
                    {
                        await table.WriteGroupAsync(writer, cancellation);
                        await spool.DrainAsync(cancellation);
                    }
                }
            }
            while (await each.MoveNextAsync());

            if (table.rows > 0)
            {
                await table.WriteGroupAsync(writer, cancellation);
            }

            var provenance = new Provenance(Provenance.ThisRelease, RadarSettingsDocument.Of(first.Radar), table.layout.Columns.ToDictionary(), sources);
            writer.CustomMetadata = MetadataKeys.ToDictionary(key => key, _ => JsonSerializer.Serialize(provenance, ProductJson.Default.Provenance));
        }

        await spool.DrainAsync(cancellation);
    }

    private static DateTimeDataField Instants(string name) => new(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis);

    private int Add(ProductStep step, StepWords spelling)
    {
        (times[0][rows], times[1][rows], words[rows], row[0]) = (step.Period.To, step.Period.From, spelling.Of(step), ProductVariable.Rounded(step.Coverage));
        layout.Fill(step, row.AsSpan(1));
        for (var column = 0; column < row.Length; column++)
        {
            numbers[column][rows] = row[column];
        }

        return ++rows;
    }

    private async Task WriteGroupAsync(ParquetWriter writer, CancellationToken cancellation)
    {
        using var group = writer.CreateRowGroup();
        var field = 0;
        foreach (var column in times)
        {
            await group.WriteAsync<DateTime>(fields[field++], column.AsMemory(0, rows), cancellationToken: cancellation);
        }

        for (var column = 0; column < StepWords.Columns.Length; column++)
        {
            await group.WriteAsync(fields[field++], words.Take(rows).Select(said => said[column]).ToList());
        }

        foreach (var column in numbers)
        {
            var present = 0;
            for (var i = 0; i < rows; i++)
            {
                (column[present], isPresent[i]) = (column[i], double.IsNaN(column[i]) ? 0 : 1);
                present += isPresent[i];
            }

            await group.WriteAllPartsAsync<double>(fields[field++], column.AsMemory(0, present), isPresent.AsMemory(0, rows), null, cancellation);
        }

        rows = 0;
    }
}
