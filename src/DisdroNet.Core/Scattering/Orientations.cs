using System.Numerics;

namespace DisdroNet.Core.Scattering;

/// <summary>
/// Averages a drop's echo over its canting. Straight back and straight ahead, a spheroid's amplitudes depend only on the angle ψ between beam and axis.
/// The axis's turn χ about the beam merely mixes the polarisations, so it is averaged once for all drops, and one quadrature over ψ remains.
/// </summary>
internal sealed class Orientations
{
    /// <summary>In standard deviations of the canting. One drop in 10⁸ tilts farther.</summary>
    private const double Reach = 6;

    private const int TurnPoints = 32;

    /// <summary>The points in ψ that the distribution itself needs. Short waves add lobes, which need more.</summary>
    private const int FewestTiltPoints = 16;

    private const double LargestRadiusM = 7e-3;

    private readonly RadarSettings radar;
    private readonly Tilt[] tilts;
    private readonly double[] cosines;

    public Orientations(RadarSettings radar)
    {
        this.radar = radar;
        var (sigma, isVertical) = (double.DegreesToRadians(radar.CantingDeg), radar.Beam == RadarBeam.Vertical);
        var reach = Math.Min(Reach * sigma, Math.PI / 2);

        // A tilt past the horizontal is the same drop upside down.
        double Density(double beta) => Math.Exp(-Math.Pow(beta / sigma, 2) / 2) + Math.Exp(-Math.Pow((Math.PI - beta) / sigma, 2) / 2);

        Tilt SeenFromBelow(double beta, double weight) => new(Math.Cos(beta), weight * Math.Sin(beta) * Density(beta), 3.0 / 8, 3.0 / 8);

        // The axis leans toward the beam by the angle 90° − ψ.
        Tilt SeenFromTheSide(double lean, double weight)
        {
            var turns = GaussRule.Of(TurnPoints).Over(0, reach)
                .Select(turn => (Chi: turn.Node, Weight: turn.Weight * Density(Math.Acos(Math.Cos(lean) * Math.Cos(turn.Node))))).ToList();
            var total = turns.Sum(turn => turn.Weight);
            double MeanFourth(Func<double, double> of) => turns.Sum(turn => turn.Weight * Math.Pow(of(turn.Chi), 4)) / total;

            return new Tilt(Math.Sin(lean), weight * Math.Cos(lean) * total, MeanFourth(Math.Cos), MeanFourth(Math.Sin));
        }

        var points = FewestTiltPoints + (int)(reach * 2 * Math.PI * LargestRadiusM / radar.WavelengthM);
        tilts = sigma < Tilt.Slightest
            ? [isVertical ? new Tilt(1, 1, 3.0 / 8, 3.0 / 8) : new Tilt(0, 1, 1, 0)]
            : [.. GaussRule.Of(points).Over(0, reach).Select(tilt => isVertical ? SeenFromBelow(tilt.Node, tilt.Weight) : SeenFromTheSide(tilt.Node, tilt.Weight))];
        var all = tilts.Sum(tilt => tilt.Weight);
        tilts = Array.ConvertAll(tilts, tilt => tilt with { Weight = tilt.Weight / all });
        cosines = Array.ConvertAll(tilts, tilt => tilt.CosPsi);
    }

    /// <exception cref="NoConvergenceException">The drop is too large and flat for the wavelength.</exception>
    public Echo EchoOf(double diameterM, Complex index)
    {
        var k = 2 * Math.PI / radar.WavelengthM;
        var drop = new Spheroid(k * diameterM / 2, radar.Shape.AxisRatio(diameterM), index);
        var echo = default(Echo);
        if (drop.AxisRatio == 1)
        {
            var (forward, _, back, _) = TMatrix.Scatter(drop, [0])[0];
            echo = new Echo(Power(back), Power(back), Power(back), forward.Imaginary, 0);
        }
        else
        {
            foreach (var (i, amplitudes) in TMatrix.Scatter(drop, cosines).Index())
            {
                echo += Mixed(amplitudes, tilts[i].Cos4, tilts[i].Sin4) * tilts[i].Weight;
            }
        }

        return echo.Scaled(1 / (k * k), 1 / k);
    }

    // Shh = across·cos²χ + along·sin²χ, and Svv is the other way about.
    private static Echo Mixed(Amplitudes s, double cos4, double sin4)
    {
        var (both, cos2LessSin2) = ((1 - cos4 - sin4) / 2, cos4 - sin4);
        var (across, along, product) = (Power(s.BackAcross), Power(s.BackAlong), s.BackAcross * Complex.Conjugate(s.BackAlong));
        var difference = (s.ForwardAcross - s.ForwardAlong) * cos2LessSin2;
        return new Echo(
            across * cos4 + along * sin4 + 2 * both * product.Real,
            across * sin4 + along * cos4 + 2 * both * product.Real,
            new Complex((across + along) * both + product.Real * (cos4 + sin4), product.Imaginary * cos2LessSin2),
            (s.ForwardAcross + s.ForwardAlong + difference).Imaginary / 2,
            difference);
    }

    private static double Power(Complex amplitude) => amplitude.Real * amplitude.Real + amplitude.Imaginary * amplitude.Imaginary;

    /// <param name="Cos4">The mean of cos⁴χ at this ψ.</param>
    private readonly record struct Tilt(double CosPsi, double Weight, double Cos4, double Sin4)
    {
        /// <summary>In radians. Less canting changes no figure that is written.</summary>
        public const double Slightest = 1e-5;
    }
}
