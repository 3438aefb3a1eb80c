using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Values of χ² between two estimates of the curve's three parameters.</summary>
internal static class Contradiction
{
    /// <summary>Chances of 5% and 0.1%.</summary>
    public const double Suspect = 7.8, Certain = 16.3;

    /// <summary>Bands are not quite normal, least of all in the bend. A difference of a percent or two is no contradiction. A judgement.</summary>
    public static Matrix<double> Slack { get; } = Gaussian.Variances(0.005, 0.008, 0.0015);

    /// <summary>How much of their difference the band must hold: none of an ordinary one, and all of a certain one.</summary>
    public static double ShareAt(double chiSquare) => Math.Clamp((chiSquare - Suspect / 2) / (Certain - Suspect / 2), 0, 1);
}
