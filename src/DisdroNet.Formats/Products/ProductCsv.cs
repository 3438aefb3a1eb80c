using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Writes products as CSV. A cell is empty where there is no value. Streams are left open.</summary>
public static class ProductCsv
{
    private static readonly string[] ClassHeaders =
        [.. DiameterClasses.All.Select(sizes => $"ND_{sizes.LowerM * ProductVariable.MmPerM:0.00}-{sizes.UpperM * ProductVariable.MmPerM:0.00}")];

    /// <summary>A row for each step. As in spectra.csv, <c>time</c> is the step's end.</summary>
    public static Task WriteStepsAsync(Stream output, ProductSet products, CancellationToken cancellation = default)
    {
        var variables = products.Variables;
        IEnumerable<object?> Row(ProductStep step) =>
        [
            step.Period.To, step.Period.From, products.Station.Id, ProductSet.NameOf(step.State), products.VerdictName(step.Verdict),
            string.Join(' ', ProductSet.NamesOf(step.Marks)), ProductVariable.Rounded(step.Coverage),
            .. variables.Select(variable => variable.Of(step)), .. ClassCells(products, ProductVariable.ConcentrationsOf(step)),
        ];

        string[] header = ["time", "start", "station", "state", "verdict", "marks", "coverage", .. ValueHeaders(products)];
        return Csv.WriteAsync(output, header, products.Steps.Select(Row), cancellation);
    }

    /// <summary>A row for each event, with its totals, and the variables of its mean spectrum.</summary>
    public static Task WriteEventsAsync(Stream output, ProductSet products, IEnumerable<RainEvent> events, CancellationToken cancellation = default)
    {
        IEnumerable<object?> Row(EventDocument rain) =>
        [
            rain.From, rain.To, products.Station.Id, rain.Verdict, string.Join(' ', rain.Marks), rain.Coverage, rain.RainTimeS,
            rain.PeakRateMmPerH, rain.PeakDbz, rain.Zr?.A, rain.Zr?.B,
            .. products.Variables.Select(variable => rain.Values[variable.Name]), .. ClassCells(products, rain.DropNumberConcentration),
        ];

        string[] header =
            ["start", "end", "station", "verdict", "marks", "coverage", "rain_time_s", "R_max", "Z_max", "ZR_a", "ZR_b", .. ValueHeaders(products)];
        return Csv.WriteAsync(output, header, events.Select(rain => Row(EventDocument.Of(products, rain))), cancellation);
    }

    /// <summary>One row with the Z–R relation of all the steps, or none where they do not give one.</summary>
    public static Task WriteZRAsync(Stream output, ProductSet products, CancellationToken cancellation = default) => Csv.WriteAsync(
        output,
        ["station", "verdict", "a", "b", "r_squared", "steps"],
        ZRDocument.Of(products) is { } fit ? [[products.Station.Id, fit.Verdict, fit.A, fit.B, fit.RSquared, fit.Steps]] : [],
        cancellation);

    private static IEnumerable<string> ValueHeaders(ProductSet products) =>
        products.Variables.Select(variable => variable.Name).Concat(products.WithConcentrations ? ClassHeaders : []);

    private static IEnumerable<object?> ClassCells(ProductSet products, IReadOnlyList<double>? concentrations) =>
        products.WithConcentrations ? concentrations?.Cast<object?>() ?? new object?[ClassHeaders.Length] : [];
}
