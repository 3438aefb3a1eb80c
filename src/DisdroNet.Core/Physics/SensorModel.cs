namespace DisdroNet.Core.Physics;

/// <summary>
/// An impact sensor as a mass on a damped spring: x″ + γx′ + ω₀²x = F(t)/M (Lane et al. 2014, Eq. 2).
/// The defaults are those of the paper's Figure 3. Every constant is positive, except that damping and restitution may be zero.
/// </summary>
public sealed record SensorModel
{
    /// <summary>The undamped resonance, ω₀/2π.</summary>
    public double ResonanceHz { get; init; } = 420;

    /// <summary>γ. Above 2ω₀ the sensor no longer rings.</summary>
    public double DampingPerS { get; init; } = 1500;

    /// <summary>The effective mass M.</summary>
    public double MassKg { get; init; } = 0.01;

    /// <summary>e: the drop's speed after the impact over its speed before, from 0 to 1.</summary>
    public double Restitution { get; init; } = 1;

    /// <summary>ξ: the contact time over the time that the drop takes to fall its own diameter.</summary>
    public double ContactFactor { get; init; } = 0.65;

    /// <summary>γ/2ω₀: below 1 the sensor is under-damped, above 1 over-damped.</summary>
    public double DampingRatio => DampingPerS / (2 * AngularFrequency);

    private double AngularFrequency => 2 * Math.PI * ResonanceHz;

    /// <summary>The response to a drop at terminal speed, whose force is Eq. 5 with the mass ρπD³/6.</summary>
    public SensorPulse PulseOf(double diameterM)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(diameterM);
        var speed = FallSpeedLaw.AtlasUlbrich1977.SpeedOf(diameterM, altitudeM: 0);
        var contactS = ContactFactor * diameterM / speed;
        var momentum = Drop.WaterDensityKgPerM3 * Drop.VolumeOf(diameterM) * speed;
        return PulseOfForce(momentum * (1 + Restitution) / contactS, contactS);
    }

    /// <summary>The response to a constant force that acts for a time.</summary>
    public SensorPulse PulseOfForce(double forceN, double contactS)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(contactS);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(ResonanceHz);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MassKg);
        ArgumentOutOfRangeException.ThrowIfNegative(DampingPerS);
        return new SensorPulse(AngularFrequency, DampingPerS, forceN / (AngularFrequency * AngularFrequency * MassKg), contactS);
    }
}
