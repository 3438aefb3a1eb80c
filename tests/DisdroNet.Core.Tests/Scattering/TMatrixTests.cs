using System.Numerics;
using DisdroNet.Core.Scattering;

namespace DisdroNet.Core.Tests.Scattering;

public sealed class TMatrixTests(ITestOutputHelper output)
{
    [Fact]
    public void Drops_seen_from_the_side_have_the_amplitudes_of_pytmatrix()
    {
        var worst = ReferenceTable.Read("drops-horizontal.csv").Max(row =>
        {
            var (k, ours) = (2 * Math.PI / row["wavelength_mm"], TMatrix.Scatter(DropOf(row), [0])[0]);
            double Error(Complex amplitude, string name) => Off(amplitude / k, new Complex(row[$"{name}_re_mm"], row[$"{name}_im_mm"]));

            Assert.Equal(row["axis_ratio"], DropShape.Thurai2007.AxisRatio(row["diameter_mm"] / 1000), 1e-7);
            Assert.InRange(Off(Water.RefractiveIndex(row["frequency_ghz"] * 1e9, row["temperature_c"]), DropOf(row).Index), 0, 5e-5);
            return new[] { Error(ours.ForwardAcross, "fwd_hh"), Error(ours.ForwardAlong, "fwd_vv"), Error(ours.BackAcross, "back_hh"), Error(ours.BackAlong, "back_vv") }.Max();
        });

        output.WriteLine($"Worst amplitude: {worst:G2}");
        Assert.InRange(worst, 0, 1e-4);
    }

    [Fact]
    public void Drops_seen_from_below_have_the_cross_sections_of_pytmatrix()
    {
        var worst = ReferenceTable.Read("drops-vertical.csv").Max(row =>
        {
            var radar = RadarSettings.AtGHz(row["frequency_ghz"]) with { Beam = RadarBeam.Vertical, CantingDeg = 0 };
            var echo = new Orientations(radar).EchoOf(row["diameter_mm"] / 1000, DropOf(row).Index);
            return Math.Max(Off(4e6 * Math.PI * echo.BackH, row["sigma_back_mm2"]), Off(2e3 * row["wavelength_mm"] * echo.ForwardH, row["sigma_ext_mm2"]));
        });

        output.WriteLine($"Worst cross-section: {worst:G2}");
        Assert.InRange(worst, 0, 1e-4);
    }

    [Theory]
    [InlineData(2, -10)]
    [InlineData(5.6, 35)]
    [InlineData(17, 0)]
    [InlineData(60, 20)]
    [InlineData(100, 50)]
    public void A_sphere_scatters_as_mie_found_from_any_side(double ghz, double temperatureC) => Assert.All([0.1, 1, 3, 6, 10], diameterMm =>
    {
        var sphere = new Spheroid(Math.PI * diameterMm * ghz / 299.792458, 1, Water.RefractiveIndex(ghz * 1e9, temperatureC));
        var (forward, back) = Mie(sphere.Size, sphere.Index);

        Assert.All(TMatrix.Scatter(sphere, [0, 0.4, 1]), found =>
            Assert.InRange(Off(found.ForwardAcross, forward) + Off(found.ForwardAlong, forward) + Off(found.BackAcross, back) + Off(found.BackAlong, back), 0, 1e-5));
    });

    [Theory]
    [InlineData(0.999)]
    [InlineData(0.8)]
    [InlineData(0.5)]
    public void A_small_spheroid_is_rayleighs_dipole_at_any_tilt(double ratio)
    {
        var (drop, f) = (new Spheroid(1e-3, ratio, new Complex(8, 2)), Math.Sqrt(1 / (ratio * ratio) - 1));
        var depolarisation = (1 + f * f) / (f * f) * (1 - Math.Atan(f) / f);
        Complex Dipole(double factor) => Math.Pow(drop.Size, 3) / 3 / (factor + 1 / (drop.Index * drop.Index - 1));

        var (wide, narrow, found) = (Dipole((1 - depolarisation) / 2), Dipole(depolarisation), TMatrix.Scatter(drop, [0.6])[0]);

        Assert.InRange(Off(found.BackAcross, wide) + Off(found.ForwardAlong, 0.36 * wide + 0.64 * narrow), 0, 1e-4);
    }

    [Fact]
    public void A_drop_that_does_not_converge_is_an_error_and_no_number()
    {
        var radar = RadarSettings.InBand("W") with { CantingDeg = 0 };

        Assert.Throws<NoConvergenceException>(() => new Orientations(radar).EchoOf(10e-3, Water.RefractiveIndex(94e9, 10)));
    }

    [Theory]
    [InlineData(100, 50, DropShape.BeardChuang1987)]
    [InlineData(100, -20, DropShape.PruppacherBeard1970)]
    [InlineData(2, 50, DropShape.Brandes2002)]
    public void A_drop_of_eight_millimetres_converges_at_the_ends_of_the_range(double ghz, double temperatureC, DropShape shape)
    {
        var echo = new Orientations(RadarSettings.AtGHz(ghz) with { Shape = shape }).EchoOf(8e-3, Water.RefractiveIndex(ghz * 1e9, temperatureC));

        Assert.True(echo.ForwardH > 0 && echo.BackHV.Magnitude <= Math.Sqrt(echo.BackH * echo.BackV));
    }

    [Theory]
    [InlineData(3.5, 40, 7.9)]
    [InlineData(5.6, 30, 5.77)]
    [InlineData(35.5, 0, 0.69)]
    [InlineData(35.5, 0, 1.5)]
    [InlineData(94, 25, 3.21)]
    public void The_table_gives_what_a_solution_for_that_very_size_gives(double ghz, double temperatureC, double diameterMm)
    {
        var radar = RadarSettings.AtGHz(ghz);

        AssertAlike(new Orientations(radar).EchoOf(diameterMm / 1000, Water.RefractiveIndex(ghz * 1e9, temperatureC)), EchoTable.For(radar, temperatureC).At(diameterMm / 1000));
    }

    [Theory]
    [InlineData(5.6, 6, 2, RadarBeam.Horizontal)]
    [InlineData(13.6, 5, 25, RadarBeam.Horizontal)]
    [InlineData(94, 6, 20, RadarBeam.Horizontal)]
    [InlineData(35.5, 6, 90, RadarBeam.Horizontal)]
    [InlineData(94, 5, 15, RadarBeam.Vertical)]
    public void Canting_is_the_plain_average_over_the_directions_of_the_axis(double ghz, double diameterMm, double cantingDeg, RadarBeam beam)
    {
        var radar = RadarSettings.AtGHz(ghz) with { CantingDeg = cantingDeg, Beam = beam };
        var (k, index, sigma) = (2 * Math.PI / radar.WavelengthM, Water.RefractiveIndex(ghz * 1e9, 20), double.DegreesToRadians(cantingDeg));
        var axes = (
            from tilt in GaussRule.Of(48).Over(0, Math.Min(Math.PI, 7 * sigma))
            from azimuth in Enumerable.Range(0, 24).Select(i => (i + 0.5) * Math.PI / 48)
            let axis = (X: Math.Sin(tilt.Node) * Math.Cos(azimuth), Y: Math.Sin(tilt.Node) * Math.Sin(azimuth), Z: Math.Cos(tilt.Node))
            select (
                Along: beam == RadarBeam.Vertical ? axis.Z : axis.X, Turn: Math.Atan2(axis.Y, beam == RadarBeam.Vertical ? axis.X : axis.Z),
                Weight: tilt.Weight * Math.Sin(tilt.Node) * Math.Exp(-Math.Pow(tilt.Node / sigma, 2) / 2))).ToList();
        var amplitudes = TMatrix.Scatter(new Spheroid(k * diameterMm / 2000, radar.Shape.AxisRatio(diameterMm / 1000), index), axes.ConvertAll(axis => axis.Along));

        var sum = default(Echo);
        foreach (var (axis, s) in axes.Zip(amplitudes))
        {
            Complex Mix(Complex first, Complex second) => (first * Math.Pow(Math.Cos(axis.Turn), 2) + second * Math.Pow(Math.Sin(axis.Turn), 2)) / k;
            var (h, v, forwardH) = (Mix(s.BackAcross, s.BackAlong), Mix(s.BackAlong, s.BackAcross), Mix(s.ForwardAcross, s.ForwardAlong));
            sum += new Echo(
                Math.Pow(h.Magnitude, 2), Math.Pow(v.Magnitude, 2), h * Complex.Conjugate(v), forwardH.Imaginary, forwardH - Mix(s.ForwardAlong, s.ForwardAcross)) * axis.Weight;
        }

        AssertAlike(sum * (1 / axes.Sum(axis => axis.Weight)), new Orientations(radar).EchoOf(diameterMm / 1000, index));
    }

    private static void AssertAlike(Echo expected, Echo found) => Assert.All(
        [
            Off(found.BackH, expected.BackH), Off(found.BackV, expected.BackV), Off(found.BackHV, expected.BackHV), Off(found.ForwardH, expected.ForwardH),
            (found.ForwardDifference - expected.ForwardDifference).Magnitude / expected.ForwardH,
        ],
        error => Assert.InRange(error, 0, 5e-5));

    private static double Off(Complex found, Complex expected) => (found / expected - 1).Magnitude;

    private static Spheroid DropOf(Dictionary<string, double> row) =>
        new(Math.PI * row["diameter_mm"] / row["wavelength_mm"], row["axis_ratio"], new Complex(row["m_re"], row["m_im"]));

    // By the logarithmic derivative and Riccati–Bessel functions, which the T-matrix code does not use.
    private static (Complex Forward, Complex Back) Mie(double x, Complex m)
    {
        var derivatives = new Complex[200];
        for (var n = derivatives.Length - 1; n > 0; n--)
        {
            derivatives[n - 1] = n / (m * x) - 1 / (derivatives[n] + n / (m * x));
        }

        var (before, xi, forward, back) = (Complex.Exp(new Complex(0, x)), new Complex(Math.Sin(x), -Math.Cos(x)), Complex.Zero, Complex.Zero);
        for (var n = 1; n < x + 6 * Math.Cbrt(x) + 1.5; n++)
        {
            (before, xi) = (xi, (2 * n - 1) / x * xi - before);
            Complex Coefficient(Complex ratio) => ((ratio + n / x) * xi.Real - before.Real) / ((ratio + n / x) * xi - before);
            var (a, b) = (Coefficient(derivatives[n] / m), Coefficient(derivatives[n] * m));
            (forward, back) = (forward + (n + 0.5) * (a + b), back + (n + 0.5) * Math.Pow(-1, n + 1) * (a - b));
        }

        return (Complex.ImaginaryOne * forward, Complex.ImaginaryOne * back);
    }
}
