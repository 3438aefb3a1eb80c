namespace DisdroNet.Core.Physics;

/// <summary>
/// A sensor's displacement after one square pulse of force, with time counted from first contact. This is Lane et al. (2014),
/// Eq. 3 and 4, derived afresh from Eq. 2: the printed coefficients do not start at rest, and hold only for real roots.
/// </summary>
public readonly struct SensorPulse
{
    private readonly double stiffness;
    private readonly double halfDamping;
    private readonly double staticDeflectionM;

    // The roots of the characteristic equation are −γ/2 ± spread, or −γ/2 ± i·spread where the sensor rings.
    private readonly double spread;
    private readonly bool rings;

    internal SensorPulse(double angularFrequency, double dampingPerS, double staticDeflectionM, double contactS)
    {
        (stiffness, halfDamping) = (angularFrequency * angularFrequency, dampingPerS / 2);
        (this.staticDeflectionM, ContactS) = (staticDeflectionM, contactS);
        rings = halfDamping < angularFrequency;

        // Both forms tend to the critically damped one, which a spread this small gives to within rounding.
        spread = Math.Max(Math.Sqrt(Math.Abs(stiffness - halfDamping * halfDamping)), 1e-7 * angularFrequency);
        CrestTimeS = FirstStandstill();
    }

    /// <summary>τ, the time for which the force acts.</summary>
    public double ContactS { get; }

    public double CrestTimeS { get; }

    /// <summary>The greatest displacement.</summary>
    public double CrestM => DisplacementAt(CrestTimeS);

    /// <summary>The rate at which the logarithm of the pulse's envelope falls in the end.</summary>
    public double DecayPerS => rings ? halfDamping : stiffness / (halfDamping + spread);

    /// <returns>The displacement in m; zero before the contact.</returns>
    public double DisplacementAt(double timeS) => staticDeflectionM * (StepResponse(timeS) - StepResponse(timeS - ContactS));

    private double StepResponse(double timeS)
    {
        if (timeS <= 0)
        {
            return 0;
        }

        var (even, odd) = FreeMotions(timeS);
        return 1 - even - halfDamping * odd;
    }

    // e^(−γt/2) times cos(st) and sin(st)/s, or their hyperbolic twins, written so that heavy damping cannot overflow.
    private (double Even, double Odd) FreeMotions(double timeS)
    {
        if (rings)
        {
            var envelope = Math.Exp(-halfDamping * timeS);
            var (sine, cosine) = Math.SinCos(spread * timeS);
            return (envelope * cosine, envelope * sine / spread);
        }

        var (slow, fast) = (Math.Exp((spread - halfDamping) * timeS), Math.Exp(-(spread + halfDamping) * timeS));
        return ((slow + fast) / 2, (slow - fast) / (2 * spread));
    }

    private double FirstStandstill()
    {
        if (rings && spread * ContactS >= Math.PI)
        {
            return Math.PI / spread;
        }

        var velocity = stiffness * FreeMotions(ContactS).Odd;
        var braking = halfDamping * velocity + stiffness * StepResponse(ContactS);
        return ContactS + (rings ? Math.Atan2(spread * velocity, braking) : Math.Atanh(spread * velocity / braking)) / spread;
    }
}
