using System.Globalization;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;

namespace DisdroNet.Formats.Products;

/// <summary>
/// A number that every step has. Names and units are DISDRODB's where it has the quantity. Every format is written from <see cref="All"/> and <see cref="OfRadar"/>.
/// </summary>
public sealed class ProductVariable
{
    internal const double MmPerM = 1000;
    internal const double MmPerHourPerMPerS = MmPerM * SecondsPerHour;

    internal const string MeanOverStep = "time: mean";

    private const double SecondsPerHour = 3600;

    private readonly Func<ProductStep, double?> valueOf;

    private ProductVariable(string name, string units, string longName, Func<ProductStep, double?> valueOf, string? standardName = null) =>
        (Name, Units, LongName, this.valueOf, StandardName) = (name, units, longName, valueOf, standardName);

    public static IReadOnlyList<ProductVariable> All { get; } =
    [
        new("N", "1", "Drops counted", step => step.State == StepState.Missing ? null : step.Drops),
        new("Nt", "m-3", "Total number concentration", step => step.Distribution?.TotalConcentrationPerM3),
        .. Banded("R", "mm h-1", "Rain rate", step => step.Distribution?.RainRateMPerS, _ => MmPerHourPerMPerS, "rainfall_rate"),
        .. Banded(
            "P", "mm", "Rain accumulation", step => step.Distribution?.RainRateMPerS, step => MmPerM * step.Observed.TotalSeconds,
            "thickness_of_rainfall_amount"),
        new("LWC", "g m-3", "Liquid water content", step => step.Distribution?.WaterContentKgPerM3 * 1000, "mass_concentration_of_liquid_water_in_air"),
        .. Banded("Z", "dBZ", "Radar reflectivity factor", step => step.Distribution?.ReflectivityDbz, _ => 1, "equivalent_reflectivity_factor"),
        .. Banded("Dm", "mm", "Mass-weighted mean diameter", step => step.Distribution?.MassWeightedDiameterM, _ => MmPerM),
        new("Nw", "mm-1 m-3", "Normalized intercept parameter", step => step.Distribution?.NormalizedInterceptPerM4 / MmPerM),
        new("D50", "mm", "Median volume diameter", step => step.Distribution?.MedianVolumeDiameterM * MmPerM),
        new("sigma_m", "mm", "Standard deviation of the mass spectrum", step => step.Distribution?.MassSpreadM * MmPerM),
        .. Enumerable.Range(0, DropSizeDistribution.HighestMoment + 1).Select(Moment),
        new("TKE", "J m-2", "Total kinetic energy", step => step.KineticEnergyJPerM2),
        new("KEF", "J m-2 h-1", "Kinetic energy flux", step => step.Distribution?.KineticEnergyFluxWPerM2 * SecondsPerHour),
        new("KED", "J m-2 mm-1", "Kinetic energy per depth of rain", step => step.KineticEnergyJPerM2 / (step.AccumulationM * MmPerM)),
        new("extinction", "m-1", "Extinction of visible light by the drops", step => step.Distribution?.ExtinctionPerM),
        new("exponential_N0", "mm-1 m-3", "Intercept of the exponential fit", step => step.ExponentialFit?.InterceptMm),
        new("exponential_Lambda", "mm-1", "Slope of the exponential fit", step => step.ExponentialFit?.SlopePerM / MmPerM),
        new("gamma_N0", "1", "Intercept of the gamma fit, as a number of m-3 mm^(-1-mu)", step => step.GammaFit?.InterceptMm),
        new("gamma_mu", "1", "Shape of the gamma fit", step => step.GammaFit?.Mu),
        new("gamma_Lambda", "mm-1", "Slope of the gamma fit", step => step.GammaFit?.SlopePerM / MmPerM),
    ];

    /// <summary>The variables that need a radar's settings.</summary>
    public static IReadOnlyList<ProductVariable> OfRadar { get; } =
    [
        .. Scattered("DBZH", "dBZ", "Horizontal reflectivity", RadarQuantity.ReflectivityDbz, "equivalent_reflectivity_factor"),
        .. Scattered("ZDR", "dB", "Differential reflectivity", RadarQuantity.DifferentialReflectivityDb),
        .. Scattered("KDP", "degree km-1", "Specific differential phase, one way", RadarQuantity.DifferentialPhaseDegPerKm),
        .. Scattered("AH", "dB km-1", "Specific horizontal attenuation, one way", RadarQuantity.AttenuationDbPerKm),
        .. Scattered("ADP", "dB km-1", "Specific differential attenuation, one way", RadarQuantity.DifferentialAttenuationDbPerKm),
        .. Scattered("RHOHV", "1", "Copolar correlation", RadarQuantity.Correlation),
        .. Scattered("DELTAHV", "degree", "Backscatter differential phase", RadarQuantity.BackscatterPhaseDeg),
        new("T_water", "degree_Celsius", "Temperature of the drops in the radar variables", step => step.Distribution?.Radar?.TemperatureC),
    ];

    public string Name { get; }

    /// <summary>As UDUNITS writes them.</summary>
    internal string Units { get; }

    internal string LongName { get; }

    /// <summary>The name in the CF conventions' table, where there is one.</summary>
    internal string? StandardName { get; }

    /// <summary>How the value stands for its step, in CF's words.</summary>
    internal string CellMethods => Name.Split('_')[0] switch
    {
        "N" or "P" or "TKE" => "time: sum",
        "Nt" or "R" or "LWC" or "KEF" or "extinction" or "KDP" or "AH" or "ADP" or "T" or ['M', >= '0' and <= '9'] => MeanOverStep,
        _ => $"{MeanOverStep} (derived from the step's mean drop size distribution)",
    };

    /// <summary>Whether it is an edge of another variable's 95% band.</summary>
    internal bool IsBandEdge { get; private init; }

    /// <summary>The variable with this name, in any letter case; null where there is none.</summary>
    public static ProductVariable? Named(string name) =>
        All.Concat(OfRadar).FirstOrDefault(variable => variable.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The value in <see cref="Units"/>, to six figures. Null, and never NaN, where the step has none.</summary>
    public double? Of(ProductStep step) => valueOf(step) is { } value && double.IsFinite(value) ? Rounded(value) : null;

    /// <summary>N(D) in m⁻³ mm⁻¹, for each of <see cref="DiameterClasses.All"/>.</summary>
    internal static double[]? ConcentrationsOf(ProductStep step) =>
        step.Distribution?.ConcentrationsPerM4.Select(value => Rounded(value / MmPerM)).ToArray();

    /// <summary>Further figures mean nothing and would treble the size of a file. Counts stay whole, and zero loses its sign.</summary>
    internal static double Rounded(double value)
    {
        Span<char> text = stackalloc char[16];
        return !double.IsInteger(value) && value.TryFormat(text, out var length, "G6", CultureInfo.InvariantCulture)
            ? double.Parse(text[..length], CultureInfo.InvariantCulture)
            : value + 0.0;
    }

    private static ProductVariable Moment(int order) => new(
        $"M{order}",
        order switch { 0 => "m-3", 1 => "m-3 mm", _ => $"m-3 mm{order}" },
        $"Moment {order} of the drop size distribution",
        step => step.Distribution?.Moment(order) * Math.Pow(MmPerM, order));

    private static ProductVariable[] Scattered(string name, string units, string longName, RadarQuantity quantity, string? standardName = null) =>
        Banded(name, units, longName, step => step.Distribution?.Radar?.Of(quantity), _ => 1, standardName);

    private static ProductVariable[] Banded(
        string name, string units, string longName, Func<ProductStep, Estimate?> estimate, Func<ProductStep, double> scale, string? standardName = null) =>
    [
        new(name, units, longName, step => estimate(step)?.Value * scale(step), standardName),
        new($"{name}_low", units, $"{longName}, lower edge of the calibration's 95% band", step => estimate(step)?.Low * scale(step))
        {
            IsBandEdge = true,
        },
        new($"{name}_high", units, $"{longName}, upper edge of the calibration's 95% band", step => estimate(step)?.High * scale(step))
        {
            IsBandEdge = true,
        },
    ];
}
