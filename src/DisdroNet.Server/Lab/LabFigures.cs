using DisdroNet.Core.Calibration;
using DisdroNet.Core.Distributions;
using DisdroNet.Core.Physics;

namespace DisdroNet.Server.Lab;

/// <summary>The numbers of Figures 3 and 6 to 11 of Lane et al. (2014). Their sizes are fixed, whatever the settings.</summary>
/// <param name="Pulses">Figure 3.</param>
/// <param name="FallSpeeds">Figure 6, beside the other laws.</param>
/// <param name="Response">Figure 7.</param>
/// <param name="Equation7">Figures 8 to 10: at λ = 1, at λ = 0, and at the chosen λ.</param>
/// <param name="ValleyFloors">The least of each of those surfaces against γ.</param>
/// <param name="Equation15">Figure 11: at the trial γ, and at the solution.</param>
/// <param name="Solution">What the paper's method finds; null where a_A and a_B do not cross.</param>
internal sealed record LabFigures(
    IReadOnlyList<LabSpell> Spells,
    LabChart Spectra,
    LabChart Pulses,
    LabChart FallSpeeds,
    LabChart Response,
    IReadOnlyList<ErrorSurface> Equation7,
    LabChart ValleyFloors,
    IReadOnlyList<ErrorSurface> Equation15,
    IReadOnlyList<CrossingPoint> Crossing,
    PowerLaw? Solution)
{
    private const int PulsePoints = 400;
    private const double MmPerHourPerMPerS = 3.6e6;

    private static readonly double[] PulseDiametersMm = [2, 3, 4];

    /// <exception cref="Core.BadInputException">A setting is out of its range.</exception>
    public static LabFigures Of(LabQuery query)
    {
        var experiment = query.Experiment();
        var solution = experiment.Solve();
        var weighted = new[] { 1, 0, experiment.Lambda }.Select(lambda => experiment with { Lambda = lambda }).ToList();
        return new LabFigures(
            [.. experiment.Spells.Select(spell => new LabSpell(spell.DurationS, spell.RainRateMPerS * MmPerHourPerMPerS, spell.ExtinctionPerM))],
            new LabChart("Diameter (mm)", "N(D) (m⁻³ mm⁻¹)",
                [.. experiment.Spells.Select((spell, index) => new LabCurve($"Rain {index + 1}", SpectrumOf(spell)))]),
            PulsesOf(query.Sensor()),
            new LabChart("Diameter (mm)", "Fall speed (m/s)", [.. FallSpeedLaw.All.Reverse().Select(law => new LabCurve(law.Name, LabExperiment.FallSpeeds(law)))]),
            new LabChart("Amplitude (fraction of full scale)", "Diameter (mm)", [new LabCurve("Equation 8", experiment.Response())]),
            weighted.ConvertAll(each => each.Equation7Surface()),
            new LabChart("γ", "Least error over a", weighted.ConvertAll(each => new LabCurve($"λ = {each.Lambda:0.##}", each.ValleyFloor()))),
            [experiment.Equation15Surface(query.TrialGamma ?? LabQuery.DefaultTrialGamma), experiment.Equation15Surface(solution?.Gamma ?? experiment.Sensor.Gamma)],
            experiment.Crossing(),
            solution);
    }

    private static LabPoint[] SpectrumOf(RainSpell spell) =>
        [.. Enumerable.Range(1, 80).Select(tenths => new LabPoint(tenths / 10.0, spell.ConcentrationAt(tenths / 1e4) / 1e3))];

    private static LabChart PulsesOf(SensorModel sensor)
    {
        var longest = sensor.PulseOf(PulseDiametersMm[^1] / 1e3);
        var durationS = 2 * longest.ContactS + Math.Min(5 / longest.DecayPerS, 15 / sensor.ResonanceHz);
        LabCurve Curve(double diameterMm)
        {
            var pulse = sensor.PulseOf(diameterMm / 1e3);
            var times = Enumerable.Range(0, PulsePoints + 1).Select(index => durationS * index / PulsePoints);
            return new LabCurve($"{diameterMm} mm drop", [.. times.Select(time => new LabPoint(time * 1e3, pulse.DisplacementAt(time) * 1e6))]);
        }

        return new LabChart("Time (ms)", "Displacement (µm)", Array.ConvertAll(PulseDiametersMm, Curve));
    }
}

/// <summary>One spell of steady rain.</summary>
internal sealed record LabSpell(double DurationS, double RainRateMmPerH, double ExtinctionPerM);

/// <summary>Curves on common axes, whose labels carry the units.</summary>
internal sealed record LabChart(string XLabel, string YLabel, IReadOnlyList<LabCurve> Curves);

internal sealed record LabCurve(string Name, IReadOnlyList<LabPoint> Points);
