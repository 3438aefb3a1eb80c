using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using static DisdroNet.Formats.Products.ProductVariable;

namespace DisdroNet.Formats.Products;

/// <summary>What the radar variables were computed for.</summary>
/// <param name="TemperatureC">Null where it is the station's own, or else 10 °C. The variable T_water has it for each step.</param>
/// <param name="Shape">The law of the drops' axis ratio.</param>
/// <param name="Beam">horizontal or vertical.</param>
public sealed record RadarSettingsDocument(double FrequencyGhz, double? TemperatureC, double CantingDeg, string Shape, string Beam)
{
    internal static RadarSettingsDocument? Of(RadarSettings? radar) =>
        radar is null ? null : new(radar.FrequencyGHz, radar.TemperatureC, radar.CantingDeg, ProductSet.NameOf(radar.Shape), ProductSet.NameOf(radar.Beam));
}

/// <summary>Rain rate from radar variables. Each is null where the steps are too few or too alike.</summary>
/// <param name="Z">R = a·Z^b.</param>
/// <param name="Kdp">R = a·KDP^b.</param>
/// <param name="ZZdr">R = a·Z^b·Zdr^c.</param>
public sealed record RadarFitsDocument(RainRelationDocument? Z, RainRelationDocument? Kdp, RainRelationDocument? ZZdr)
{
    /// <summary>Null where no radar variables were asked for.</summary>
    public static RadarFitsDocument? Of(ProductSet products, StepTally tally)
    {
        RainRelationDocument? Written(RainRelation? fit) => fit is null ? null
            : new(Rounded(fit.A), Rounded(fit.B), fit.C is { } c ? Rounded(c) : null, Rounded(fit.RSquared), fit.Steps, products.VerdictName(fit.Verdict));

        return products.Radar is null ? null : new(Written(tally.RateByReflectivity), Written(tally.RateByPhase), Written(tally.RateByReflectivityAndShape));
    }
}

/// <summary>R is in mm/h, Z in mm⁶/m³, KDP in °/km, and Zdr is a ratio and not in dB.</summary>
/// <param name="RSquared">The share of the variance of ln R that it explains.</param>
/// <param name="Steps">How many steps it rests on.</param>
public sealed record RainRelationDocument(double A, double B, double? C, double RSquared, int Steps, string Verdict);

/// <summary>The station's reflectivity series less the DBZH of its drops, with its 95% band.</summary>
/// <param name="ComparedS">The time in which the two were compared.</param>
/// <param name="Verdict">Where it is as-reported, the band leaves out the sensor's own error.</param>
public sealed record RadarBiasDocument(double BiasDb, double LowDb, double HighDb, double ComparedS, string Verdict)
{
    /// <summary>Null where the radar helped to calibrate the sensor, and where the two have too little rain in common.</summary>
    public static RadarBiasDocument? Of(ProductSet products, StepTally tally) => products.ChecksRadar && tally.RadarBias is { Db: var db } bias
        ? new(Rounded(db.Value), Rounded(db.Low), Rounded(db.High), bias.Compared.TotalSeconds, products.VerdictName(bias.Verdict))
        : null;
}
