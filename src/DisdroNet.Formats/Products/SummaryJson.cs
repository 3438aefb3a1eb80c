using System.Text.Json;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Events and relations as JSON.</summary>
internal static class SummaryJson
{
    private const string Events = "events";

    public static async Task WriteAsync(
        Stream output, ProductSummary summary, IAsyncEnumerable<ProductFeed> stations, bool asList, EventRule rule, CancellationToken cancellation)
    {
        using var json = new JsonOutput(output, cancellation);
        if (asList)
        {
            json.Writer.WriteStartArray();
        }

        await foreach (var feed in stations.WithCancellation(cancellation))
        {
            if (summary == ProductSummary.Events)
            {
                await WriteEventsAsync(json, feed, rule, cancellation);
            }
            else
            {
                WriteRelations(json, summary, feed.Header, await feed.TallyAsync(cancellation), isNamed: asList);
            }
        }

        if (asList)
        {
            json.Writer.WriteEndArray();
        }

        await json.SendAsync();
    }

    // An EventsDocument whose events come first, since the rest is known only after the last step.
    private static async Task WriteEventsAsync(JsonOutput json, ProductFeed feed, EventRule rule, CancellationToken cancellation)
    {
        var tally = new StepTally();
        json.Writer.WriteStartObject();
        json.Writer.WriteStartArray(Events);
        await foreach (var rain in feed.CountedIn(tally).EventsAsync(rule, cancellation))
        {
            json.Value(EventDocument.Of(feed.Header, rain));
            await json.SendIfFullAsync();
        }

        json.Writer.WriteEndArray();
        var rest = JsonSerializer.SerializeToElement(EventsDocument.Of(feed.Header, feed.Span, tally), ProductJson.Default.EventsDocument);
        foreach (var property in rest.EnumerateObject().Where(property => property.Name != Events))
        {
            property.WriteTo(json.Writer);
        }

        json.Writer.WriteEndObject();
    }

    private static void WriteRelations(JsonOutput json, ProductSummary summary, ProductSet products, StepTally tally, bool isNamed)
    {
        if (isNamed)
        {
            json.Writer.WriteStartObject();
            json.Writer.WriteString("station", products.Station.Id);
            json.Writer.WritePropertyName(summary == ProductSummary.ZR ? "zr" : "radarFits");
        }

        if (summary == ProductSummary.ZR)
        {
            json.Value(ZRDocument.Of(products, tally));
        }
        else
        {
            json.Value(RadarFitsDocument.Of(products, tally));
        }

        if (isNamed)
        {
            json.Writer.WriteEndObject();
        }
    }
}
