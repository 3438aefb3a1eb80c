using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>
/// How two sensors' rain is expected to differ, each value one standard deviation of a logarithm. The passing differences are only where
/// the match starts, but no amount of rain shows the lasting ones in size. All are judgements, tried in <c>tests/bench peers</c>.
/// </summary>
/// <param name="Km">The distance between them.</param>
/// <param name="ReportsSizes">Whether either counts in classes. Such instruments differ more, above all in the small drops that they see.</param>
internal sealed record Separation(double Km, bool ReportsSizes)
{
    /// <summary>Taken where a station has no position.</summary>
    public const double UnknownM = 1000;

    /// <summary>By how many times their counts differ more than expected, class by class. The errors that no rain shows are taken to grow with it.</summary>
    public double Unlikeness { get; init; } = 1;

    public double BlockNumber => 0.05 + 0.35 * Math.Sqrt(Km);

    /// <summary>Also that of the width.</summary>
    public double BlockSize => 0.015 + 0.07 * Math.Sqrt(Km);

    public double StormSize => 0.02 * Math.Sqrt(Km);

    /// <summary>The instruments' own difference from storm to storm: for classes a third of the 7.5% in depth that real pairs show.</summary>
    public double InstrumentStormSize => Unlikeness * (ReportsSizes ? 0.025 : 0.005);

    public double LastingNumber => Numeric.Hypot(ReportsSizes ? 0.1 : 0.04, 0.1 * Math.Sqrt(Km));

    /// <summary>Of the count in one class of size.</summary>
    public double LastingClass => Numeric.Hypot(ReportsSizes ? 0.06 : 0.015, 0.02 * Math.Sqrt(Km));

    /// <summary>At 700 m this allows for 15% more rain that comes wholly as larger drops.</summary>
    public double LastingSize => Numeric.Hypot(0.005, 0.03 * Math.Cbrt(Km));

    /// <summary>Of the size, the exponent and the bend.</summary>
    public Matrix<double> LastingCurve => Unlikeness * Unlikeness * Gaussian.Variances(LastingSize, 0.4 * LastingSize, 0.015 * LastingSize);
}
