using DisdroNet.Core.Calibration;
using DisdroNet.Core.Distributions;
using MathNet.Numerics.Integration;

namespace DisdroNet.Core.Tests.Distributions;

public class ModelDistributionTests
{
    private static readonly ModelDistribution Figure8 = new(8e6, 6.7e-4);
    private static readonly PowerLaw Sensor = new(1e-6, 1.1);
    private static readonly PowerLaw Assumed = new(1.3e-6, 1);

    [Theory]
    [InlineData(8e6, 6.7e-4, 130.310)]
    [InlineData(5e4, 1.8e-3, 81.994)]
    [InlineData(5e4, 2e-3, 134.065)]
    [InlineData(8e6, 4.7e-4, 24.913)]
    public void Equation_9_gives_the_rain_rate(double intercept, double scale, double mmPerH) =>
        Assert.Equal(mmPerH, new ModelDistribution(intercept, scale).RainRateMPerS * 3.6e6, 0.0005);

    [Fact]
    public void Equation_13_gives_the_extinction() => Assert.Equal(7.5590e-3, Figure8.ExtinctionPerM, 5e-8);

    [Fact]
    public void Equations_10_and_14_give_what_a_misread_sensor_reports()
    {
        Assert.Equal(7.12778e-5, Figure8.ApparentRainRateMPerS(Assumed, Sensor), 5e-11);
        Assert.Equal(1.302977e-2, Figure8.ApparentExtinctionPerM(Assumed, Sensor), 5e-9);
    }

    [Fact]
    public void The_papers_result_is_equation_8_with_these_constants()
    {
        var law = new PowerLaw(3.894e-7, 1.08);

        Assert.Equal(9.06e-3, law.DiameterOf(1), 5e-7);
        Assert.Equal(9.06e-3 * Math.Pow(0.01, 0.36), law.DiameterOf(0.01), 5e-8);
    }

    [Theory]
    [InlineData(-0.5)]
    [InlineData(0)]
    [InlineData(3.5)]
    public void The_closed_forms_equal_the_integrals_over_equations_11_and_12(double shape)
    {
        var rain = new RainSpell(60, [new(8e6, 3e-4, shape), new(5e3, 1e-3)]);
        double Integral(Func<double, double> of) => GaussLegendreRule.Integrate(
            log => Math.Exp(log) * of(Math.Exp(log)) * rain.Parts.Sum(part => part.ConcentrationOfAmplitude(Math.Exp(log), Sensor)), -35, 5, 256);

        var rate = Integral(x => Assumed.VolumeOf(x) * ModelDistribution.FallSpeedOfAmplitude(x, Sensor));
        var extinction = Integral(x => Math.PI / 2 * Math.Pow(Assumed.DiameterOf(x), 2));

        Assert.Equal(1, rain.ApparentRainRateMPerS(Assumed, Sensor) / rate, 1e-6);
        Assert.Equal(1, rain.ApparentExtinctionPerM(Assumed, Sensor) / extinction, 1e-6);
        Assert.Equal(1, rain.ApparentRainRateMPerS(Sensor, Sensor) / rain.RainRateMPerS, 1e-12);
        Assert.Equal(1, rain.ApparentExtinctionPerM(Sensor, Sensor) / rain.ExtinctionPerM, 1e-12);
    }
}
