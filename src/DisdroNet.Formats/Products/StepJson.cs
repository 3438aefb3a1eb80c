using System.Text.Json;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Writes a <see cref="ProductsDocument"/> or a <see cref="NetworkProductsDocument"/> without holding it.</summary>
internal static class StepJson
{
    public static async Task WriteAsync(Stream output, IAsyncEnumerable<ProductFeed> stations, bool isNetwork, CancellationToken cancellation)
    {
        using var steps = new SpooledSteps();
        await foreach (var feed in stations.WithCancellation(cancellation))
        {
            await steps.AddAsync(feed, cancellation);
        }

        using var json = new JsonOutput(output, cancellation);
        var (writer, first) = (json.Writer, steps.Stations[0]);
        writer.WriteStartObject();
        if (isNetwork)
        {
            json.Property<IReadOnlyList<StationProvenance>>("stations", [.. steps.Stations.Select(StationProvenance.Of)]);
            var ids = steps.Stations.SelectMany((feed, index) => Enumerable.Repeat(feed.Header.Station.Id, (int)steps.RowsOf(index)));
            await ListAsync(json, "station", ids, writer.WriteStringValue);
        }
        else
        {
            writer.WriteString("station", first.Header.Station.Id);
            json.Property("calibrations", StationProvenance.Of(first).Calibrations);
            json.Property("attribution", first.Header.Station.Attribution);
        }

        writer.WriteString("software", Provenance.ThisRelease);
        json.Property<double?>("stepS", first.Count > 0 ? first.Step.TotalSeconds : null);
        json.Property("radar", RadarSettingsDocument.Of(first.Header.Radar));
        await WriteColumnsAsync(json, steps);
        writer.WriteEndObject();
        await json.SendAsync();
    }

    private static async Task WriteColumnsAsync(JsonOutput json, SpooledSteps steps)
    {
        var writer = json.Writer;
        await ListAsync(json, "time", steps.Read(SpooledSteps.Time), seconds => writer.WriteStringValue(DateTime.UnixEpoch.AddSeconds(seconds)));
        await ListAsync(json, "state", steps.Read(SpooledSteps.State), place => writer.WriteStringValue(SpooledSteps.StateNames[(int)place]));
        await ListAsync(json, "verdict", steps.Read(SpooledSteps.Verdict), place => writer.WriteStringValue(SpooledSteps.VerdictNames[(int)place]));
        await ListAsync(json, "marks", steps.Read(SpooledSteps.Marks), marks => WriteList(writer, ProductSet.NamesOf((StepMarks)marks), writer.WriteStringValue));
        await ListAsync(json, "coverage", steps.Read(SpooledSteps.Coverage), share => writer.WriteNumberValue(ProductVariable.Rounded(share)));

        writer.WriteStartObject("variables");
        foreach (var (index, variable) in steps.Layout.Variables.Index())
        {
            writer.WriteStartObject(variable.Name);
            writer.WriteString("longName", variable.LongName);
            writer.WriteString("units", variable.Units);
            await ListAsync(json, "values", steps.Read(SpooledSteps.FirstVariable + index), value => WriteNumber(writer, value));
            writer.WriteEndObject();
        }

        writer.WriteEndObject();
        json.Property("diameterEdgesMm", ProductsDocument.EdgesMm);
        if (steps.Layout.Classes == 0)
        {
            writer.WriteNull("dropNumberConcentration");
            return;
        }

        await ListAsync(json, "dropNumberConcentration", steps.Read(steps.Concentrations).Chunk(steps.Layout.Classes), spectrum =>
            WriteList(writer, double.IsNaN(spectrum[0]) ? null : spectrum, writer.WriteNumberValue));
    }

    private static async Task ListAsync<T>(JsonOutput json, string name, IEnumerable<T> values, Action<T> write)
    {
        json.Writer.WriteStartArray(name);
        foreach (var value in values)
        {
            write(value);
            await json.SendIfFullAsync();
        }

        json.Writer.WriteEndArray();
    }

    private static void WriteList<T>(Utf8JsonWriter writer, T[]? values, Action<T> write)
    {
        if (values is null)
        {
            writer.WriteNullValue();
            return;
        }

        writer.WriteStartArray();
        Array.ForEach(values, write);
        writer.WriteEndArray();
    }

    private static void WriteNumber(Utf8JsonWriter writer, double value)
    {
        if (double.IsNaN(value))
        {
            writer.WriteNullValue();
        }
        else
        {
            writer.WriteNumberValue(value);
        }
    }
}
