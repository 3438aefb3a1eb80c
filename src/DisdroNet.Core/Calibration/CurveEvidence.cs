namespace DisdroNet.Core.Calibration;

/// <summary>
/// What a station's own references say of its curve, before any assumption about its shape (Eq. E25).
/// A network pools this and never the curve, so that nothing is counted twice.
/// </summary>
/// <param name="Pivot">The ln amplitude about which Eq. E5 is written.</param>
/// <param name="Values">The size s, the exponent γ and the bend κ.</param>
/// <param name="Covariance">Of those three, row by row.</param>
public sealed record CurveEvidence(double Pivot, IReadOnlyList<double> Values, IReadOnlyList<double> Covariance)
{
    /// <summary>One standard deviation of ln D between the sensor's storms, which no further evidence removes.</summary>
    public double StormSigma { get; init; }

    /// <summary>The smallest size at which the sensor has given amplitudes.</summary>
    public double SmallestM { get; init; }

    /// <summary>The largest.</summary>
    public double LargestM { get; init; }

    /// <summary>Whether other sensors of the model may learn from it. They may not where a fault or a maker's word has a part in it.</summary>
    public bool LendsShape { get; init; }

    /// <summary>The variance of γ. The members of a model for which it is least lend their shape.</summary>
    public double ExponentVariance() => Covariance[4];
}
