using DisdroNet.Core;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>Rain events as JSON.</summary>
/// <param name="Zr">The relation over all the steps; null where they are too few or too alike.</param>
/// <param name="Units">The units of the events' values, by name.</param>
/// <param name="DiameterEdgesMm">The edges of the classes of N(D), one more than there are classes.</param>
public sealed record EventsDocument(
    string Station,
    IReadOnlyList<UsedCalibrationDocument> Calibrations,
    ZRDocument? Zr,
    IReadOnlyDictionary<string, string> Units,
    IReadOnlyList<double> DiameterEdgesMm,
    IReadOnlyList<EventDocument> Events)
{
    /// <summary>Null where no radar variables were asked for, as are the two below.</summary>
    public RadarSettingsDocument? Radar { get; init; }

    /// <summary>Over all the steps.</summary>
    public RadarFitsDocument? RadarFits { get; init; }

    /// <summary>Over all the steps.</summary>
    public RadarBiasDocument? RadarBias { get; init; }

    public static EventsDocument Of(ProductSet products, IEnumerable<RainEvent> events) =>
        Of(products, products.Span, StepTally.Of(products.Steps)) with { Events = [.. events.Select(rain => EventDocument.Of(products, rain))] };

    /// <summary>All but the events.</summary>
    internal static EventsDocument Of(ProductSet products, Period span, StepTally tally) => new(
        products.Station.Id,
        [.. products.CalibrationsIn(span).Select(UsedCalibrationDocument.Of)],
        ZRDocument.Of(products, tally),
        products.Variables.ToDictionary(variable => variable.Name, variable => variable.Units),
        ProductsDocument.EdgesMm,
        [])
    {
        Radar = RadarSettingsDocument.Of(products.Radar),
        RadarFits = RadarFitsDocument.Of(products, tally),
        RadarBias = RadarBiasDocument.Of(products, tally),
    };
}

/// <summary>One rain event.</summary>
/// <param name="Coverage">The share of the event whose rain is known.</param>
/// <param name="RainTimeS">The time with drops, over which the means are taken.</param>
/// <param name="Values">The totals (N, P, TKE) and the variables of the mean spectrum, by name.</param>
/// <param name="DropNumberConcentration">The mean N(D), in m⁻³ mm⁻¹.</param>
/// <param name="ExponentialFit">The fitted N(D) at the centre of each class; null where there is no fit.</param>
/// <param name="GammaFit">The fitted N(D) at the centre of each class; null where there is no fit.</param>
public sealed record EventDocument(
    DateTime From,
    DateTime To,
    string Verdict,
    IReadOnlyList<string> Marks,
    double Coverage,
    double RainTimeS,
    double PeakRateMmPerH,
    double PeakDbz,
    ZRDocument? Zr,
    IReadOnlyDictionary<string, double?> Values,
    IReadOnlyList<double> DropNumberConcentration,
    IReadOnlyList<double>? ExponentialFit,
    IReadOnlyList<double>? GammaFit)
{
    /// <summary>Null where no radar variables were asked for.</summary>
    public RadarFitsDocument? RadarFits { get; init; }

    public RadarBiasDocument? RadarBias { get; init; }

    public static EventDocument Of(ProductSet products, RainEvent rain) => new(
        rain.Period.From,
        rain.Period.To,
        products.VerdictName(rain.Summary.Verdict),
        ProductSet.NamesOf(rain.Summary.Marks),
        ProductVariable.Rounded(rain.Coverage),
        rain.Summary.Observed.TotalSeconds,
        ProductVariable.Rounded(rain.PeakRateMPerS * ProductVariable.MmPerHourPerMPerS),
        ProductVariable.Rounded(rain.PeakReflectivityDbz),
        ZRDocument.Of(products, rain.Tally),
        products.Variables.ToDictionary(variable => variable.Name, variable => variable.Of(rain.Summary)),
        ProductVariable.ConcentrationsOf(rain.Summary)!,
        Sampled(rain.Summary.ExponentialFit),
        Sampled(rain.Summary.GammaFit))
    {
        RadarFits = RadarFitsDocument.Of(products, rain.Tally),
        RadarBias = RadarBiasDocument.Of(products, rain.Tally),
    };

    private static double[]? Sampled(GammaModel? fit) =>
        fit is { } model
            ? [.. DiameterClasses.All.Select(sizes => ProductVariable.Rounded(model.ConcentrationAt(sizes.CentreM) / ProductVariable.MmPerM))]
            : null;
}

/// <summary>Z = a·R^b, with Z in mm⁶/m³ and R in mm/h.</summary>
/// <param name="RSquared">The share of the variance of ln Z that it explains.</param>
/// <param name="Steps">How many steps it rests on.</param>
public sealed record ZRDocument(double A, double B, double RSquared, int Steps, string Verdict)
{
    /// <summary>Null where the steps are too few or too alike.</summary>
    public static ZRDocument? Of(ProductSet products) => Of(products, StepTally.Of(products.Steps));

    internal static ZRDocument? Of(ProductSet products, StepTally tally) => tally.ZR is { } fit
        ? new(ProductVariable.Rounded(fit.A), ProductVariable.Rounded(fit.B), ProductVariable.Rounded(fit.RSquared),
            fit.Steps, products.VerdictName(fit.Verdict))
        : null;
}
