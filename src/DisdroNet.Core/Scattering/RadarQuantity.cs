namespace DisdroNet.Core.Scattering;

/// <summary>The radar variables, in their customary units. Those of propagation are one-way.</summary>
public enum RadarQuantity
{
    /// <summary>DBZH, with |Kw|² = 0.93 at every frequency.</summary>
    ReflectivityDbz = 0,

    /// <summary>ZDR.</summary>
    DifferentialReflectivityDb = 1,

    /// <summary>KDP.</summary>
    DifferentialPhaseDegPerKm = 2,

    /// <summary>AH.</summary>
    AttenuationDbPerKm = 3,

    /// <summary>ADP.</summary>
    DifferentialAttenuationDbPerKm = 4,

    /// <summary>RHOHV.</summary>
    Correlation = 5,

    /// <summary>DELTAHV.</summary>
    BackscatterPhaseDeg = 6,
}

internal static class RadarQuantities
{
    private const double DielectricFactor = 0.93;
    private const double Mm6PerM6 = 1e18;
    private const double MPerKm = 1000;

    private static readonly double DbPerNeper = 10 / Math.Log(10);

    public static RadarQuantity[] All { get; } = Enum.GetValues<RadarQuantity>();

    /// <param name="sum">The echo of the drops in a cubic metre.</param>
    public static double Of(this RadarQuantity quantity, Echo sum, double wavelengthM) => quantity switch
    {
        RadarQuantity.ReflectivityDbz => 10 * Math.Log10(Mm6PerM6 * Math.Pow(wavelengthM / Math.PI, 4) * 4 * sum.BackH / DielectricFactor),
        RadarQuantity.DifferentialReflectivityDb => 10 * Math.Log10(sum.BackH / sum.BackV),
        RadarQuantity.DifferentialPhaseDegPerKm => double.RadiansToDegrees(MPerKm * wavelengthM * sum.ForwardDifference.Real),
        RadarQuantity.AttenuationDbPerKm => DbPerNeper * MPerKm * 2 * wavelengthM * sum.ForwardH,
        RadarQuantity.DifferentialAttenuationDbPerKm => DbPerNeper * MPerKm * 2 * wavelengthM * sum.ForwardDifference.Imaginary,
        RadarQuantity.Correlation => Math.Min(1, sum.BackHV.Magnitude / Math.Sqrt(sum.BackH * sum.BackV)),
        RadarQuantity.BackscatterPhaseDeg => double.RadiansToDegrees(sum.BackHV.Phase),
        _ => throw new ArgumentOutOfRangeException(nameof(quantity)),
    };

    /// <summary>Whether it is a sum over the drops on the beam's way, and so zero in dry air. The others need an echo.</summary>
    public static bool IsOfPropagation(this RadarQuantity quantity) =>
        quantity is RadarQuantity.DifferentialPhaseDegPerKm or RadarQuantity.AttenuationDbPerKm or RadarQuantity.DifferentialAttenuationDbPerKm;
}
