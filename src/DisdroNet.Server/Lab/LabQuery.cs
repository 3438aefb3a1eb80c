using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Distributions;
using DisdroNet.Core.Physics;
using DisdroNet.Server.Dashboard.Links;
using DisdroNet.Server.Products;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Lab;

/// <summary>The Lab's settings, each of which defaults to the paper's. The four lists have an entry for each rain, and replace the preset's.</summary>
/// <param name="Preset">marshall-palmer (Figure 8, the default), impulsive (Figure 9) or mixture (Figure 10).</param>
/// <param name="N0PerM4">Each rain's intercept N₀, in drops per m³ and per m of diameter.</param>
/// <param name="D0Mm">Each rain's scale diameter D₀.</param>
/// <param name="Mu">The gamma shape; 0 is the paper's exponential.</param>
/// <param name="DurationS">How long each rain lasts. The default is 60.</param>
/// <param name="Together">Whether the rains fall at once, and not one after the other.</param>
/// <param name="Lambda">The gauge's weight in Equation 7, from 0 to 1.</param>
/// <param name="A0M3">The sensor's true coefficient: a drop's volume is a₀ × amplitude^γ₀.</param>
/// <param name="Gamma0">The sensor's true exponent γ₀.</param>
/// <param name="TrialGamma">The exponent at which Figure 11 starts.</param>
/// <param name="ResonanceHz">The sensor's undamped resonance in Figure 3, from 10 to 100,000.</param>
/// <param name="DampingPerS">The sensor's damping, from 0 to 1,000,000.</param>
/// <param name="MassKg">The sensor's effective mass, from 0.0001 to 100.</param>
/// <param name="Restitution">A drop's speed after the impact over that before it, from 0 to 1.</param>
/// <param name="ContactFactor">The time of contact over the time in which a drop falls its own diameter, from 0.01 to 10.</param>
internal sealed record LabQuery(
    [FromQuery(Name = "preset")] string? Preset,
    [FromQuery(Name = "n0PerM4")] double[]? N0PerM4,
    [FromQuery(Name = "d0Mm")] double[]? D0Mm,
    [FromQuery(Name = "mu")] double[]? Mu,
    [FromQuery(Name = "durationS")] double[]? DurationS,
    [FromQuery(Name = "together")] bool? Together,
    [FromQuery(Name = "lambda")] double? Lambda,
    [FromQuery(Name = "a0M3")] double? A0M3,
    [FromQuery(Name = "gamma0")] double? Gamma0,
    [FromQuery(Name = "trialGamma")] double? TrialGamma,
    [FromQuery(Name = "resonanceHz")] double? ResonanceHz,
    [FromQuery(Name = "dampingPerS")] double? DampingPerS,
    [FromQuery(Name = "massKg")] double? MassKg,
    [FromQuery(Name = "restitution")] double? Restitution,
    [FromQuery(Name = "contactFactor")] double? ContactFactor)
{
    public const int MostRains = 6;
    public const double DefaultTrialGamma = 0.9;

    private const double DefaultDurationS = 60;

    public static IReadOnlyList<(string Name, string Title, LabExperiment Experiment)> Presets { get; } =
    [
        ("marshall-palmer", "Marshall–Palmer (Figure 8)", LabExperiment.MarshallPalmer),
        ("impulsive", "Impulsive rain (Figure 9)", LabExperiment.Impulsive),
        ("mixture", "One after the other (Figure 10)", LabExperiment.Mixture),
    ];

    public static LabQuery Of(PageLink link) => new(
        link.Text("preset"), link.Numbers("n0PerM4"), link.Numbers("d0Mm"), link.Numbers("mu"), link.Numbers("durationS"), link.IsOn("together"),
        link.Number("lambda"), link.Number("a0M3"), link.Number("gamma0"), link.Number("trialGamma"),
        link.Number("resonanceHz"), link.Number("dampingPerS"), link.Number("massKg"), link.Number("restitution"), link.Number("contactFactor"));

    /// <summary>The rains as they were given. Their ranges are checked when the experiment runs.</summary>
    public List<LabRain> Rains()
    {
        var (n0, d0, mu, duration) = (N0PerM4 ?? [], D0Mm ?? [], Mu ?? [], DurationS ?? []);
        if (n0.Length + d0.Length + mu.Length + duration.Length == 0)
        {
            return [.. Chosen().Spells.SelectMany(spell => spell.Parts.Select(part => LabRain.Of(part, spell.DurationS)))];
        }

        return n0.Length is 0 or > MostRains || d0.Length != n0.Length || new[] { mu, duration }.Any(list => list.Length != 0 && list.Length != n0.Length)
            ? throw new BadInputException($"Give n0PerM4 and d0Mm once for each of 1 to {MostRains} rains, and mu and durationS as often or not at all.")
            : [.. n0.Select((intercept, i) => new LabRain(intercept, d0[i], mu.ElementAtOrDefault(i), duration.Length > 0 ? duration[i] : DefaultDurationS))];
    }

    public LabExperiment Experiment()
    {
        var (rains, paper) = (Rains(), Chosen());
        return paper with
        {
            Spells = Together == true
                ? [new RainSpell(DefaultDurationS, rains.ConvertAll(rain => rain.ToDistribution()))]
                : rains.ConvertAll(rain => new RainSpell(rain.DurationS, [rain.ToDistribution()])),
            Sensor = new PowerLaw(A0M3 ?? paper.Sensor.A, Gamma0 ?? paper.Sensor.Gamma),
            Lambda = Lambda ?? paper.Lambda,
        };
    }

    public SensorModel Sensor()
    {
        var paper = new SensorModel();
        return new SensorModel
        {
            ResonanceHz = QueryLimits.Require(ResonanceHz ?? paper.ResonanceHz, "resonanceHz", 10, 100_000),
            DampingPerS = QueryLimits.Require(DampingPerS ?? paper.DampingPerS, "dampingPerS", 0, 1_000_000),
            MassKg = QueryLimits.Require(MassKg ?? paper.MassKg, "massKg", 0.0001, 100),
            Restitution = QueryLimits.Require(Restitution ?? paper.Restitution, "restitution", 0, 1),
            ContactFactor = QueryLimits.Require(ContactFactor ?? paper.ContactFactor, "contactFactor", 0.01, 10),
        };
    }

    private LabExperiment Chosen() => Preset is null ? Presets[0].Experiment
        : Presets.FirstOrDefault(preset => preset.Name.Equals(Preset, StringComparison.OrdinalIgnoreCase)).Experiment
            ?? throw new BadInputException($"preset is '{Preset}', but must be one of {string.Join(", ", Presets.Select(preset => preset.Name))}.");
}

/// <summary>One distribution of drop sizes, in the units of the Lab's controls.</summary>
internal sealed record LabRain(double N0PerM4, double D0Mm, double Mu, double DurationS)
{
    public static LabRain Of(ModelDistribution part, double durationS) => new(part.InterceptPerM4, Math.Round(part.ScaleM * 1e3, 9), part.Shape, durationS);

    public ModelDistribution ToDistribution() => new(N0PerM4, D0Mm / 1e3, Mu);
}
