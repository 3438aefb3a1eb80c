using System.Numerics.Tensors;
using DisdroNet.Core.Physics;
using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// Lane et al. (2014), Eq. 2, read backwards: the force that moved the sensor, F/(Mω₀²) = x + (γ/ω₀²)·x′ + x″/ω₀².
/// The force is nil between drops however the sensor rings. A term in ∫x undoes the sound card's coupling capacitor.
/// </summary>
/// <param name="Lag">γ/ω₀², in s.</param>
/// <param name="Inertia">1/ω₀², in s².</param>
/// <param name="Leak">The capacitor's cut-off, in radians a second.</param>
/// <param name="Polarity">1 where a drop first drives the signal up, −1 where down.</param>
internal sealed record Resonator(double Lag, double Inertia, double Leak, int Polarity)
{
    // A heavily damped sensor hides its inertia, and a fit may then put it below zero.
    private const double LeastInertia = 1e-10;

    /// <summary>A model whose response to a force of 1 N is its response to a force of 1 in the units of the signal.</summary>
    public SensorModel Sensor
    {
        get
        {
            var inertia = Math.Max(Inertia, LeastInertia);
            return new SensorModel { ResonanceHz = 1 / (2 * Math.PI * Math.Sqrt(inertia)), DampingPerS = Math.Max(0, Lag) / inertia, MassKg = inertia };
        }
    }

    /// <summary>About how long the sensor takes to follow a force.</summary>
    public double ResponseS => Math.Max(Math.Sqrt(Math.Max(Inertia, LeastInertia)), Lag / 2);

    /// <summary>Recovers the force, positive for a drop.</summary>
    public void Invert(ReadOnlySpan<float> signal, Timebase timebase, Span<float> force)
    {
        var (slope, curvature) = (Polarity * Lag * timebase.RateHz / 2, Polarity * Inertia * timebase.RateHz * timebase.RateHz);
        Fir.Apply(signal, [(float)(curvature - slope), (float)(Polarity - 2 * curvature), (float)(curvature + slope)], force);
        if (Leak == 0)
        {
            return;
        }

        var (leak, mean, integral) = (Polarity * timebase.Seconds(Leak), TensorPrimitives.Average(signal), 0.0);
        for (var i = 0; i < signal.Length; i++)
        {
            var level = signal[i] - mean;
            integral += level;
            force[i] += (float)(leak * (integral - level / 2));
        }
    }

    /// <summary>How much of the signal's white noise reaches a force that is smoothed by a Gaussian of this width.</summary>
    public double NoiseGain(double widthS, Timebase timebase)
    {
        var square = widthS * widthS;
        var power = 1 + (Lag * Lag - 2 * Inertia) / (2 * square) + 3 * Inertia * Inertia / (4 * square * square);
        return Math.Sqrt(power / (2 * Math.Sqrt(Math.PI) * widthS * timebase.RateHz));
    }
}
