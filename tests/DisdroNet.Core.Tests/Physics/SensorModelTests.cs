using DisdroNet.Core.Physics;
using MathNet.Numerics;

namespace DisdroNet.Core.Tests.Physics;

public sealed class SensorModelTests
{
    private static readonly SensorModel Figure3 = new();

    // From an independent numerical integration of Eq. 2.
    [Theory]
    [InlineData(1, 1.02420e-7, 0.594)]
    [InlineData(2, 1.29418e-6, 0.617)]
    [InlineData(4, 1.63054e-5, 0.647)]
    public void The_sensor_of_figure_3_crests_at_the_check_values(double diameterMm, double crestM, double crestMs)
    {
        var pulse = Figure3.PulseOf(diameterMm / 1000);

        Assert.Equal(crestM, pulse.CrestM, crestM * 1e-5);
        Assert.Equal(crestMs, pulse.CrestTimeS * 1000, 0.001);
    }

    [Fact]
    public void Its_crest_grows_as_the_diameter_to_the_power_3_66()
    {
        var logDiameters = Generate.LinearSpaced(30, Math.Log(0.3e-3), Math.Log(6e-3));
        var (_, slope) = Fit.Line(logDiameters, [.. logDiameters.Select(log => Math.Log(Figure3.PulseOf(Math.Exp(log)).CrestM))]);

        Assert.Equal(3.66, slope, 0.005);
    }

    [Theory]
    [InlineData(420, 0)]
    [InlineData(420, 0.28)]
    [InlineData(420, 0.999999)]
    [InlineData(420, 1)]
    [InlineData(420, 1.000001)]
    [InlineData(420, 3)]
    [InlineData(420, 100)]
    [InlineData(5000, 0.1)]
    public void The_pulse_solves_equation_2_at_any_damping(double resonanceHz, double dampingRatio)
    {
        var omega = 2 * Math.PI * resonanceHz;
        var sensor = new SensorModel { ResonanceHz = resonanceHz, DampingPerS = 2 * omega * dampingRatio };
        var pulse = sensor.PulseOfForce(forceN: 1, contactS: 2e-4);
        const double step = 1e-8;
        var (x, velocity, highest) = (0.0, 0.0, 0.0);

        for (var i = 0; i < 300_000; i++)
        {
            if (i % 5000 == 0)
            {
                Assert.Equal(x, pulse.DisplacementAt(i * step), pulse.CrestM * 1e-3);
            }

            velocity += step * ((i < 20_000 ? 1 / sensor.MassKg : 0) - sensor.DampingPerS * velocity - omega * omega * x);
            x += step * velocity;
            highest = Math.Max(highest, x);
        }

        Assert.Equal(highest, pulse.CrestM, highest * 1e-3);
        Assert.Equal(dampingRatio, sensor.DampingRatio, 1e-9);
    }

    [Fact]
    public void The_sensor_is_at_rest_before_the_drop_and_long_after()
    {
        var pulse = (Figure3 with { DampingPerS = 1e5 }).PulseOf(2e-3);

        Assert.Equal(0, pulse.DisplacementAt(-1e-3));
        Assert.Equal(0, pulse.DisplacementAt(0));
        Assert.Equal(0, pulse.DisplacementAt(10), 1e-20);
    }
}
