using System.Text;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Events and relations as CSV.</summary>
internal static class SummaryCsv
{
    private static readonly string[] RadarColumns =
        ["RZ_a", "RZ_b", "RKDP_a", "RKDP_b", "RZZDR_a", "RZZDR_b", "RZZDR_c", "bias_db", "bias_db_low", "bias_db_high", "bias_time_s"];

    public static async Task WriteAsync(Stream output, ProductSummary summary, IAsyncEnumerable<ProductFeed> stations, EventRule rule, CancellationToken cancellation)
    {
        await using var writer = new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        await foreach (var (index, feed) in stations.Index().WithCancellation(cancellation))
        {
            var products = feed.Header;
            var rows = summary == ProductSummary.Events ? feed.EventsAsync(rule, cancellation).Select(rain => EventRow(products, rain))
                : RelationRows(summary, products, await feed.TallyAsync(cancellation)).ToAsyncEnumerable();

            await foreach (var row in index == 0 ? rows.Prepend(HeaderOf(summary, products)) : rows)
            {
                await writer.WriteAsync(Csv.Line(row).AsMemory(), cancellation);
            }
        }
    }

    public static string[] HeaderOf(ProductSummary summary, ProductSet products) => summary switch
    {
        ProductSummary.ZR => ["station", "verdict", "a", "b", "r_squared", "steps"],
        ProductSummary.RadarFits => ["station", "relation", "verdict", "a", "b", "c", "r_squared", "steps"],
        _ =>
        [
            "start", "end", "station", "verdict", "marks", "coverage", "rain_time_s", "R_max", "Z_max", "ZR_a", "ZR_b",
            .. products.Radar is null ? [] : RadarColumns, .. new StepLayout(products).Columns.Select(column => column.Name),
        ],
    };

    public static object?[] EventRow(ProductSet products, RainEvent found)
    {
        var rain = EventDocument.Of(products, found);
        object?[] radar = rain is { RadarFits: var (z, kdp, both), RadarBias: var bias }
            ? [z?.A, z?.B, kdp?.A, kdp?.B, both?.A, both?.B, both?.C, bias?.BiasDb, bias?.LowDb, bias?.HighDb, bias?.ComparedS]
            : [];
        return
        [
            rain.From, rain.To, products.Station.Id, rain.Verdict, string.Join(' ', rain.Marks), rain.Coverage, rain.RainTimeS,
            rain.PeakRateMmPerH, rain.PeakDbz, rain.Zr?.A, rain.Zr?.B, .. radar,
            .. products.Variables.Select(variable => rain.Values[variable.Name]), .. products.WithConcentrations ? rain.DropNumberConcentration : [],
        ];
    }

    private static IEnumerable<object?[]> RelationRows(ProductSummary summary, ProductSet products, StepTally tally)
    {
        if (summary == ProductSummary.ZR)
        {
            return ZRDocument.Of(products, tally) is { } fit ? [[products.Station.Id, fit.Verdict, fit.A, fit.B, fit.RSquared, fit.Steps]] : [];
        }

        object?[][] Row(string name, RainRelationDocument? relation) =>
            relation is null ? [] : [[products.Station.Id, name, relation.Verdict, relation.A, relation.B, relation.C, relation.RSquared, relation.Steps]];

        var fits = RadarFitsDocument.Of(products, tally);
        return [.. Row("R(Z)", fits?.Z), .. Row("R(KDP)", fits?.Kdp), .. Row("R(Z,ZDR)", fits?.ZZdr)];
    }
}
