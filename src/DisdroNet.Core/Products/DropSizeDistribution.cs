using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Products;

/// <summary>
/// The drops in a cubic metre of air, averaged over some time, and what follows from them. All in SI.
/// The moments are summed from the drops themselves, so they do not suffer from the width of the classes.
/// An <see cref="Estimate"/>'s interval is the calibration's 95% band; it leaves out the noise of counting few drops.
/// </summary>
public sealed class DropSizeDistribution
{
    public const int HighestMoment = 6;

    /// <summary>Qe of a drop much larger than the wavelength of light.</summary>
    private const double ExtinctionEfficiency = 2;

    /// <summary>0 dBZ, which is 1 mm⁶/m³.</summary>
    private const double ReferenceReflectivityM3 = 1e-18;

    private readonly double[] concentrations;
    private readonly double[] moments;

    internal DropSizeDistribution(double[] concentrations, double[] moments) => (this.concentrations, this.moments) = (concentrations, moments);

    /// <summary>Air with no drops in it.</summary>
    internal static DropSizeDistribution Empty { get; } = new(new double[DiameterClasses.All.Count], new double[HighestMoment + 1]) { Radar = RadarVariables.Dry };

    /// <summary>N(D) in m⁻⁴, for each of <see cref="DiameterClasses.All"/>.</summary>
    public IReadOnlyList<double> ConcentrationsPerM4 => concentrations;

    internal bool IsEmpty => moments[0] == 0;

    /// <summary>Nt.</summary>
    public double TotalConcentrationPerM3 => moments[0];

    /// <summary>R.</summary>
    public Estimate RainRateMPerS => Errors.RainRate.About(WaterFluxMPerS);

    /// <summary>LWC.</summary>
    public double WaterContentKgPerM3 => Drop.WaterDensityKgPerM3 * Math.PI / 6 * moments[3];

    /// <summary>Z, for Rayleigh scattering. Null without drops, as are the sizes below.</summary>
    public Estimate? ReflectivityDbz => IsEmpty ? null : InDecibels(Errors.Reflectivity.About(moments[6] / ReferenceReflectivityM3));

    /// <summary>Dm = M4/M3.</summary>
    public Estimate? MassWeightedDiameterM => IsEmpty ? null : Errors.MassWeightedDiameter.About(moments[4] / moments[3]);

    /// <summary>Nw = (4⁴/6)·M3⁵/M4⁴, after Testud et al. (2001).</summary>
    public double? NormalizedInterceptPerM4 => IsEmpty ? null : 256.0 / 6 * moments[3] * Math.Pow(moments[3] / moments[4], 4);

    /// <summary>D50, which halves the water in the air.</summary>
    public double? MedianVolumeDiameterM { get; internal init; }

    /// <summary>σm, the standard deviation of diameter weighted by mass.</summary>
    public double? MassSpreadM => IsEmpty ? null : Math.Sqrt(Math.Max(0, moments[5] / moments[3] - Math.Pow(moments[4] / moments[3], 2)));

    /// <summary>The kinetic energy that reaches the ground, at terminal speed.</summary>
    public double KineticEnergyFluxWPerM2 { get; internal init; }

    /// <summary>The extinction of visible light, as in Lane et al. (2014), Eq. 13, with Qe = 2.</summary>
    public double ExtinctionPerM => ExtinctionEfficiency * Math.PI / 4 * moments[2];

    /// <summary>Null where there are drops and no radar was asked for, or the T-matrix does not converge for one of them.</summary>
    public RadarVariables? Radar { get; internal init; }

    internal double WaterFluxMPerS { get; init; }

    internal ProductErrors Errors { get; init; }

    /// <summary>∫ N(D)·Dⁿ dD in mⁿ⁻³, for n from 0 to <see cref="HighestMoment"/>.</summary>
    public double Moment(int order) => moments[order];

    /// <summary>The mean over time. The parts' calibration errors are taken to go together, so they do not average out.</summary>
    internal static DropSizeDistribution Mean(IEnumerable<(DropSizeDistribution Distribution, TimeSpan Duration)> parts)
    {
        var sum = new DistributionSum();
        foreach (var (distribution, duration) in parts)
        {
            sum.Add(distribution, duration);
        }

        return sum.Mean();
    }

    private static Estimate InDecibels(Estimate ratio) => new(10 * Math.Log10(ratio.Value), 10 * Math.Log10(ratio.Low), 10 * Math.Log10(ratio.High));
}
