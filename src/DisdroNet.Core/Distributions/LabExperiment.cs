using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Lane2014;
using DisdroNet.Core.Physics;
using MathNet.Numerics;

namespace DisdroNet.Core.Distributions;

/// <summary>One point of a plotted function.</summary>
public readonly record struct LabPoint(double X, double Y);

/// <summary>
/// The ideal experiment of Lane et al. (2014), Section 6: known rain, without noise, on a sensor with a known law.
/// Its methods give the numbers of Figures 6 to 11, and throw <see cref="BadInputException"/> where a setting is out of range.
/// </summary>
/// <param name="Spells">They follow each other, and each counts in the error functions once for every 0.01 inch of its rain.</param>
public sealed record LabExperiment(IReadOnlyList<RainSpell> Spells)
{
    private const double TipDepthM = 0.254e-3;
    private const int CurvePoints = 81;
    private const int MostDistributions = 100;

    /// <summary>Figure 8: like Marshall and Palmer's, at 130 mm/h.</summary>
    public static LabExperiment MarshallPalmer { get; } = new([new(60, [new(8e6, 6.7e-4)])]);

    /// <summary>Figure 9: impulsive rain, with few and large drops, at 82 mm/h.</summary>
    public static LabExperiment Impulsive { get; } = new([new(60, [new(5e4, 1.8e-3)])]);

    /// <summary>Figure 10: a minute of impulsive rain and then one of the usual kind, whose D₀ the paper misprints as 4.7 mm.</summary>
    public static LabExperiment Mixture { get; } = new([new(60, [new(5e4, 2e-3)]), new(60, [new(8e6, 4.7e-4)])]);

    /// <summary>The true a₀ and γ₀.</summary>
    public PowerLaw Sensor { get; init; } = new(1e-6, 1.1);

    /// <summary>λ of Eq. 7, from 0 (the laser alone) to 1 (the gauge alone).</summary>
    public double Lambda { get; init; } = 0.5;

    /// <summary>Figure 6: the speed in m/s against the diameter in mm, at sea level. The paper draws <see cref="FallSpeedLaw.AtlasUlbrich1977"/>.</summary>
    public static IReadOnlyList<LabPoint> FallSpeeds(FallSpeedLaw law) =>
        [.. Generate.LinearSpaced(CurvePoints - 1, 0.1, 8).Select(mm => new LabPoint(mm, law.SpeedOf(mm / 1000, altitudeM: 0)))];

    /// <summary>Figure 7: the diameter in mm against the amplitude, from 10⁻⁴ to 1.</summary>
    public IReadOnlyList<LabPoint> Response()
    {
        Validate();
        return [.. Generate.LogSpaced(CurvePoints, -4, 0).Select(amplitude => new LabPoint(amplitude, 1000 * Sensor.DiameterOf(amplitude)))];
    }

    /// <summary>Figures 8 to 10: Eq. 7 against a and γ, with the truth as its solution.</summary>
    public ErrorSurface Equation7Surface() => ErrorSurfaces.Equation7(ErrorFunctions(), Lambda, Sensor);

    /// <summary>The least Eq. 7 over all a, against γ. It is flat where the rain cannot decide γ.</summary>
    public IReadOnlyList<LabPoint> ValleyFloor()
    {
        var errorAt = ErrorFunctions();
        return [.. Equation7Surface().Y.Values.Select(gamma => new LabPoint(gamma, ExponentSearch.ValleyFloor(errorAt(gamma), Lambda).Error))];
    }

    /// <summary>Figure 11: Eq. 15 against a_A and a_B at a trial γ. Its minimum lies on the diagonal only at the true one.</summary>
    public ErrorSurface Equation15Surface(double gamma)
    {
        Limits.Require(gamma, "γ", ExponentSearch.Least, ExponentSearch.Most);
        var error = ErrorFunctions()(gamma);
        return ErrorSurfaces.Equation15(error, Math.Sqrt(error.GaugeA * error.LaserA));
    }

    /// <summary>a_A and a_B against γ, as in Figure 14.</summary>
    public IReadOnlyList<CrossingPoint> Crossing() => ErrorSurfaces.Crossing(ErrorFunctions(), Sensor.Gamma);

    /// <summary>What Section 6.2 finds, not knowing <see cref="Sensor"/>. Null where a_A and a_B do not cross.</summary>
    public PowerLaw? Solve() => ExponentSearch.SolveEquation16(ErrorFunctions());

    private void Validate()
    {
        Limits.Require(Lambda, "λ", 0, 1);
        Limits.Require(Sensor.A, "a₀ in m³", 1e-9, 1e-3);
        Limits.Require(Sensor.Gamma, "γ₀", 0.4, 2.5);
        Limits.Require(Spells.Count, "The number of spells", 1, MostDistributions);
        foreach (var spell in Spells)
        {
            Limits.Require(spell.DurationS, "A spell's duration in seconds", 1, 1e7);
            Limits.Require(spell.Parts.Count, "The number of distributions in a spell", 1, MostDistributions);
            foreach (var part in spell.Parts)
            {
                Limits.Require(part.InterceptPerM4, "N₀ in m⁻⁴", 1e-30, 1e15);
                Limits.Require(part.ScaleM, "D₀ in m", 1e-5, 0.01);
                Limits.Require(part.Shape, "μ", -0.99, 30);
            }
        }
    }

    /// <summary>R̂ is in proportion to a and α̂ to (6a/π)^(2/3), so the ratios at a = 1 and a = π/6 serve for every a.</summary>
    private Func<double, ErrorFunction> ErrorFunctions()
    {
        Validate();
        double[] tips = [.. Spells.Select(spell => spell.DepthM / TipDepthM)];
        return gamma => new ErrorFunction(
            gamma,
            Misfit.Of([.. Spells.Select(spell => spell.ApparentRainRateMPerS(new(1, gamma), Sensor) / spell.RainRateMPerS)], tips),
            Misfit.Of([.. Spells.Select(spell => spell.ApparentExtinctionPerM(new(Math.PI / 6, gamma), Sensor) / spell.ExtinctionPerM)], tips),
            LaserExponent: 2.0 / 3);
    }
}
