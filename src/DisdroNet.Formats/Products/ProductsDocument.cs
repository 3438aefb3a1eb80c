using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Stations;

namespace DisdroNet.Formats.Products;

/// <summary>Products as JSON, in columns: every list has an entry for each step, and null stands for no value.</summary>
/// <param name="StepS">The length of a step; null where there are no steps.</param>
/// <param name="Time">The end of each step.</param>
/// <param name="State">dry, rain, missing or uncalibrated.</param>
/// <param name="Verdict">calibrated, weak, insufficient or as-reported.</param>
/// <param name="Marks">Reasons for care, such as saturated or sensor-outage.</param>
/// <param name="Coverage">The observed share of each step.</param>
/// <param name="Variables">By their names, such as R and Dm.</param>
/// <param name="DiameterEdgesMm">The edges of the classes of N(D), one more than there are classes.</param>
/// <param name="DropNumberConcentration">N(D) in m⁻³ mm⁻¹; null as a whole where it was not asked for.</param>
public sealed record ProductsDocument(
    string Station,
    double? StepS,
    IReadOnlyList<UsedCalibrationDocument> Calibrations,
    IReadOnlyList<DateTime> Time,
    IReadOnlyList<string> State,
    IReadOnlyList<string> Verdict,
    IReadOnlyList<IReadOnlyList<string>> Marks,
    IReadOnlyList<double> Coverage,
    IReadOnlyDictionary<string, VariableDocument> Variables,
    IReadOnlyList<double> DiameterEdgesMm,
    IReadOnlyList<IReadOnlyList<double>?>? DropNumberConcentration)
{
    /// <summary>The program and release that wrote it.</summary>
    public string? Software { get; init; }

    public Attribution? Attribution { get; init; }

    /// <summary>Null where no radar variables were asked for.</summary>
    public RadarSettingsDocument? Radar { get; init; }

    internal static IReadOnlyList<double> EdgesMm { get; } =
    [
        .. DiameterClasses.All.Select(sizes => sizes.LowerM).Append(DiameterClasses.All[^1].UpperM)
            .Select(edge => ProductVariable.Rounded(edge * ProductVariable.MmPerM)),
    ];

    public static ProductsDocument Of(ProductSet products)
    {
        var steps = products.Steps;
        return new ProductsDocument(
            products.Station.Id,
            steps.Count > 0 ? steps[0].Period.Duration.TotalSeconds : null,
            [.. products.Calibrations.Select(UsedCalibrationDocument.Of)],
            [.. steps.Select(step => step.Period.To)],
            [.. steps.Select(step => ProductSet.NameOf(step.State))],
            [.. steps.Select(step => products.VerdictName(step.Verdict))],
            [.. steps.Select(step => ProductSet.NamesOf(step.Marks))],
            [.. steps.Select(step => ProductVariable.Rounded(step.Coverage))],
            products.Variables.ToDictionary(
                variable => variable.Name, variable => new VariableDocument(variable.LongName, variable.Units, [.. steps.Select(variable.Of)])),
            EdgesMm,
            products.WithConcentrations ? [.. steps.Select(ProductVariable.ConcentrationsOf)] : null)
        {
            Software = Provenance.ThisRelease,
            Attribution = products.Station.Attribution,
            Radar = RadarSettingsDocument.Of(products.Radar),
        };
    }
}

/// <summary>Several stations' products as one table: the columns of a <see cref="ProductsDocument"/>, station after station, with one more for the station.</summary>
/// <param name="Stations">Each station once, with its calibrations and its attribution.</param>
/// <param name="Station">The id of each step's station.</param>
public sealed record NetworkProductsDocument(
    string Software,
    double? StepS,
    RadarSettingsDocument? Radar,
    IReadOnlyList<StationProvenance> Stations,
    IReadOnlyList<string> Station,
    IReadOnlyList<DateTime> Time,
    IReadOnlyList<string> State,
    IReadOnlyList<string> Verdict,
    IReadOnlyList<IReadOnlyList<string>> Marks,
    IReadOnlyList<double> Coverage,
    IReadOnlyDictionary<string, VariableDocument> Variables,
    IReadOnlyList<double> DiameterEdgesMm,
    IReadOnlyList<IReadOnlyList<double>?>? DropNumberConcentration);

public sealed record VariableDocument(string LongName, string Units, IReadOnlyList<double?> Values);

/// <summary>A calibration that sized the drops of one period.</summary>
/// <param name="A">With <paramref name="Gamma"/>, the nearest power law to its curve, in m³.</param>
public sealed record UsedCalibrationDocument(DateTime From, DateTime To, string Method, string Verdict, double? A, double? Gamma)
{
    internal static UsedCalibrationDocument Of(CalibrationEpoch epoch) => new(
        epoch.Period.From, epoch.Period.To, ProductSet.NameOf(epoch.Result.Method), ProductSet.NameOf(epoch.Result.Verdict),
        epoch.Result.Law?.A, epoch.Result.Law?.Gamma);
}
