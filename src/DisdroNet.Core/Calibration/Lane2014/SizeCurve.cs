using DisdroNet.Core.Physics;
using MathNet.Numerics;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>An estimator's answer as a curve without a band.</summary>
internal static class SizeCurve
{
    private const double TailShare = 0.001;

    /// <summary>
    /// Follows a function over the amplitudes that were seen, and goes on straight on log-log axes, as a polynomial cannot be trusted to.
    /// Null where the sizes do not rise with the amplitude.
    /// </summary>
    public static CalibrationCurve? Through(FramedRain rain, Func<double, double> diameterOf)
    {
        var (least, most) = (rain.AllDrops.Quantile(TailShare), rain.AllDrops.Quantile(1 - TailShare));
        var amplitudes = Generate.LogSpaced(40, Math.Log10(least), Math.Log10(most));
        var diameters = Array.ConvertAll(amplitudes, amplitude => diameterOf(amplitude));
        if (!Rise(diameters))
        {
            return null;
        }

        double[] standard = [.. CalibrationCurve.StandardDiametersM.Select(CalibrationCurve.FromErrorModes(amplitudes, diameters, []).AmplitudeOf)];
        return Rise(standard) ? CalibrationCurve.FromErrorModes(standard, CalibrationCurve.StandardDiametersM, []) : null;
    }

    /// <summary>The straight line on log-log axes from 0.5 to 4 mm.</summary>
    public static PowerLaw NearestLaw(CalibrationCurve curve)
    {
        var points = curve.Points.Where(point => point.DiameterM is >= 0.5e-3 and <= 4e-3).ToArray();
        var (logA, gamma) = Fit.Line(
            Array.ConvertAll(points, point => Math.Log(point.Amplitude)), Array.ConvertAll(points, point => Math.Log(Drop.VolumeOf(point.DiameterM))));
        return new PowerLaw(Math.Exp(logA), gamma);
    }

    private static bool Rise(double[] values) =>
        values[0] > 0 && double.IsFinite(values[^1]) && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);
}
